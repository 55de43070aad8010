-- Reading a large file: looks at each line of a log, which the runner has written.

local total = 0
for line in io.lines("log.txt") do
  if line:sub(1, 4) == "warn" then total = total + #line end
end
print(total)
