# What is assembled from the papers' results.

from hiddenstate.replication.engine.published import made_on_request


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
    params:
        libraries=libraries,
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
    # The papers' notebooks are short, and fill the end of a run. This one has filters to compile.
    priority: lambda wildcards: 3 * (wildcards.notebook == "own_data")
    params:
        libraries=libraries,
    run:
        run_job(rule, [input.script], output, log)


rule report:
    input:
        [paper_results(paper) for paper in PAPERS],
        rules.claims.output,
        "results/manifest.json",
        sources.of_modules("replication.documents.report") + JOB_CODE,
        config=ROOT / "config/paper.yaml",
        main=ROOT / "paper/report.typ",
        parts=sorted([*ROOT.glob("paper/*.typ"), *made_on_request(ROOT / "results")]),
    output:
        "paper/report.pdf",
    log:
        "build/logs/documents/report.log",
    params:
        libraries=libraries,
    run:
        run_job(rule, [input.config, input.main, *input.parts], output, log)


rule page:
    input:
        [paper_results(paper) for paper in PAPERS],
        rules.claims.output,
        "results/manifest.json",
        sources.of_modules("replication.documents.page") + JOB_CODE,
        sorted(sources.PACKAGE.glob("replication/documents/page/*.*")),
        config=ROOT / "config/paper.yaml",
        seeds=ROOT / "results/seeds.csv",
        mutants=ROOT / "results/mutants.csv",
    output:
        "paper/index.html",
    log:
        "build/logs/documents/page.log",
    params:
        libraries=libraries,
    run:
        run_job(rule, [input.config, input.seeds], output, log)


rule manifest:
    input:
        results=[*(path for paper in PAPERS for path in paper_results(paper)), *rules.claims.output],
        code=sources.of_modules("replication.documents.manifest") + JOB_CODE,
    output:
        "results/manifest.json",
    log:
        "build/logs/documents/manifest.log",
    params:
        # It records the versions of more than it imports.
        libraries=sources.versions(["hiddenstate"]),
    run:
        run_job(rule, input.results, output, log)
