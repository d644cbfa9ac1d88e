"""The race of riata against its peers. bench/race runs it."""
