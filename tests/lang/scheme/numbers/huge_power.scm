; flags: --max-memory 100M
(expt 7 1000000000000) ; error: memory
