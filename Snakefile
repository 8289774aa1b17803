include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        [paper_target(paper) for paper in PAPERS],
        expand("notebooks/{notebook}.ipynb", notebook=NOTEBOOKS),
        "results/claims.csv",
        "results/manifest.json",
        "paper/report.pdf",
        "paper/index.html",


include: "workflow/rules/resources.smk"
include: "workflow/rules/stages.smk"
include: "workflow/rules/documents.smk"
include: "workflow/rules/search.smk"
