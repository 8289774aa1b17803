import subprocess

from hiddenstate.replication.engine.running.summary import committed_verdicts, summary

TABLE = "id,source,verdict\nzk-a,Lemma 1,reproduced\nzk-b,Lemma 2,{}\n"


def test_a_verdict_is_compared_with_the_commit_and_not_with_the_last_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("results/zakai/tables", "build/zakai", "paper"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "results/claims.csv").write_text(TABLE.format("corrected"))
    assert committed_verdicts(tmp_path)["zk-b"] == "corrected"
    for command in ("init", "add .", "-c user.name=A -c user.email=a@example.org commit -m A"):
        subprocess.run(["git", *command.split()], check=True, capture_output=True)
    for name in ("results/claims.csv", "results/zakai/tables/claims.csv"):
        (tmp_path / name).write_text(TABLE.format("not-reproduced"))
    for name in ("build/zakai/checked", "paper/report.pdf"):
        (tmp_path / name).touch()
    assert summary(["hidden_ar", "zakai"], committed_verdicts(tmp_path)).splitlines() == [
        "The papers' claims: 1 reproduced, 0 corrected, 1 not reproduced, 0 inconclusive.",
        "These verdicts differ from the committed ones:",
        "  zk-b: corrected became not-reproduced",
        f"The results are in {tmp_path / 'results'}",
        f"The report is {tmp_path / 'paper/report.pdf'}",
    ]
