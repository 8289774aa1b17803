# What is assembled from the papers' results.


rule claims:
    input:
        tables=[tables(paper)[0] for paper in PAPERS],
        code=sources("replication.documents.claims"),
    output:
        captioned("results/claims.csv", "all papers", "The verdict on every claim."),
    shell:
        "{JOB} claims --inputs {input.tables} --outputs {output}"


rule notebook:
    input:
        script=str(ROOT / "notebooks/{notebook}.py"),
        results=lambda wildcards: (
            paper_results(wildcards.notebook) if wildcards.notebook in PAPERS else []
        ),
        code=lambda wildcards: imported_by(ROOT / f"notebooks/{wildcards.notebook}.py"),
        runner=sources("replication.documents.notebook"),
    output:
        "notebooks/{notebook}.ipynb",
    shell:
        "{JOB} notebook --inputs {input.script:q} --outputs {output}"


rule report:
    input:
        [paper_results(paper) for paper in PAPERS],
        rules.claims.output,
        "results/manifest.json",
        sorted((ROOT / "paper").glob("*.typ")),
        sources("replication.documents.report"),
    output:
        "paper/report.pdf",
    params:
        main=lambda wildcards: ROOT / "paper/report.typ",
    shell:
        "{JOB} report --inputs {params.main:q} --outputs {output}"


rule manifest:
    input:
        results=[*(path for paper in PAPERS for path in paper_results(paper)), *rules.claims.output],
        code=sources("replication.documents.manifest"),
    output:
        "results/manifest.json",
    shell:
        "{JOB} manifest --inputs {input.results} --outputs {output}"
