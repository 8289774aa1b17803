# simulate → estimate → filter → check → plot, for every paper.
# Later stages come first, so that few batches of paths are on disk at a time.


def stage_code(wildcards):
    return sources(f"replication.{wildcards.paper}.stages") + JOB_CODE


def stage_config(wildcards):
    return CONFIG.for_paper(wildcards.paper)


rule simulate:
    input:
        code=stage_code,
    output:
        temp("build/{paper}/paths-{batch}.pickle"),
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        config=stage_config,
    shell:
        "{JOB} simulate --paper {wildcards.paper} --batch {wildcards.batch}"
        " --config {params.config:q} --outputs {output}"


rule estimate:
    input:
        batches=rules.simulate.output,
        code=stage_code,
    output:
        temp("build/{paper}/estimates-{batch}.pickle"),
    priority: 1
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        config=stage_config,
    shell:
        "{JOB} estimate --paper {wildcards.paper} --config {params.config:q}"
        " --inputs {input.batches} --outputs {output}"


rule filter:
    input:
        batches=[*rules.simulate.output, *rules.estimate.output],
        code=stage_code,
    output:
        "build/{paper}/measured-{batch}.pickle",
    priority: 2
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        config=stage_config,
    shell:
        "{JOB} filter --paper {wildcards.paper} --config {params.config:q}"
        " --inputs {input.batches} --outputs {output}"


for paper in PAPERS:

    rule:
        name:
            f"check_{paper}"
        input:
            batches=expand(
                rules.filter.output, paper=paper, batch=range(getattr(CONFIG, paper).batches)
            ),
            code=sources(f"replication.{paper}.claims", "replication.outputs"),
            statements=Path(sources(f"replication.{paper}")[0]).with_name("statements.yaml"),
        output:
            tables=described(paper, "tables", tables(paper)),
            settings=f"results/{paper}/settings.json",
            stamp=touch(f"build/{paper}/checked"),
        priority: 3
        resources:
            mem_mb=8000,
            runtime=60,
        params:
            paper=paper,
            config=CONFIG.for_paper(paper),
            rules=CONFIG.rules.model_dump_json(),
        shell:
            "{JOB} check --paper {params.paper} --config {params.config:q} --rules {params.rules:q}"
            " --inputs {input.batches} --outputs {output.tables} {output.settings}"

    rule:
        name:
            f"plot_{paper}"
        input:
            tables(paper),
            f"results/{paper}/settings.json",
            sources(f"replication.{paper}.figures"),
        output:
            figures(paper, "pdf"),
            described(paper, "figures", figures(paper, "png")),
        priority: 3
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            paper=paper,
        shell:
            "{JOB} plot --paper {params.paper} --outputs {output}"

    rule:
        name:
            paper
        input:
            paper_target(paper),
            [f"notebooks/{paper}.ipynb"] * (paper in NOTEBOOKS),
