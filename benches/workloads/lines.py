"""Reading a large file: looks at each line of a log, which the runner has written."""

with open("log.txt", encoding="utf-8") as log:
    print(sum(len(line) - 1 for line in log if line.startswith("warn")))
