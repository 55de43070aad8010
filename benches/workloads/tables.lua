-- Hash tables: counts how often each of 50,000 string keys comes up.

local counts, seed = {}, 1
for _ = 1, 1500000 do
  seed = seed * 16807 % 2147483647
  local key = "key" .. seed % 50000
  counts[key] = (counts[key] or 0) + 1
end

local squares = 0
for _, count in pairs(counts) do squares = squares + count * count end
print(squares)
