# What is assembled from the papers' results.


rule claims:
    input:
        tables=[tables(paper)[0] for paper in PAPERS],
        inventories=sorted(sources.PACKAGE.glob("replication/papers/*/inventory.yaml")),
        code=sources.of_modules("replication.documents.claims") + JOB_CODE,
    output:
        captioned("results/claims.csv", "all papers", "The verdict on every claim."),
        captioned("results/statements.csv", "all papers", "The claims that judge each statement."),
    log:
        "build/logs/documents/claims.log",
    run:
        run_job(rule, input.tables, output, log)


rule notebook:
    input:
        script=str(ROOT / "notebooks/{notebook}.py"),
        results=lambda wildcards: (
            paper_results(wildcards.notebook) if wildcards.notebook in PAPERS else []
        ),
        code=lambda wildcards: sources.imported_by(ROOT / f"notebooks/{wildcards.notebook}.py"),
        runner=sources.of_modules("replication.documents.notebook") + JOB_CODE,
    output:
        "notebooks/{notebook}.ipynb",
    log:
        "build/logs/documents/notebook-{notebook}.log",
    run:
        run_job(rule, [input.script], output, log)


rule report:
    input:
        [paper_results(paper) for paper in PAPERS],
        rules.claims.output,
        "results/manifest.json",
        sorted((ROOT / "paper").glob("*.typ")),
        sources.of_modules("replication.documents.report") + JOB_CODE,
    output:
        "paper/report.pdf",
    log:
        "build/logs/documents/report.log",
    params:
        main=lambda wildcards: ROOT / "paper/report.typ",
    run:
        run_job(rule, [params.main], output, log)


rule manifest:
    input:
        results=[*(path for paper in PAPERS for path in paper_results(paper)), *rules.claims.output],
        code=sources.of_modules("replication.documents.manifest") + JOB_CODE,
    output:
        "results/manifest.json",
    log:
        "build/logs/documents/manifest.log",
    run:
        run_job(rule, input.results, output, log)
