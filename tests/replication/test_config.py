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
