# A killed run resumes. Snakemake's lock would outlive it, so the workflow holds one that cannot.
rerun-incomplete: true
nolock: true
scheduler: greedy
