"""Whether they agree: the prover, the cross-check, verdicts, reports, lessons and the command line."""
