from pathlib import Path

import pytest

from hiddenstate.replication.engine.config import load_config, read_yaml


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ({"sed": 1}, r"no key sed \(did you mean seed\?\)"),
        ({"hidden_ar": {"long": {"replicate": 5}}}, "no key hidden_ar.long.replicate"),
        ({"hidden_ar": {"delta": 1.5}}, "hidden_ar.delta"),
        ({"hidden_ar": {"long": {"ladder": [100, 200]}}}, "hidden_ar.long.ladder"),
        ({"hidden_ar": {"models": {"reference": {"gain": 9}}}}, "models.reference.gain"),
    ],
)
def test_a_bad_key_is_named(root, override, message):
    with pytest.raises(ValueError, match=message):
        load_config(root / "config/paper.yaml", override)


def test_no_shipped_config_moves_a_margin(root):
    published = load_config(root / "config/paper.yaml")
    for path in (root / "config").glob("*.yaml"):
        assert load_config(root / "config/paper.yaml", read_yaml(path)).rules == published.rules


def test_a_released_config_still_loads(root):
    """quick_v1.yaml is config/quick.yaml as it was released, and is never regenerated."""
    released = read_yaml(Path(__file__).with_name("quick_v1.yaml"))
    assert load_config(root / "config/paper.yaml", released).hidden_ar.long.replicates == 60
