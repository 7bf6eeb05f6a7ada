"""OpenQuake's files: jobs, source models and logic trees."""
