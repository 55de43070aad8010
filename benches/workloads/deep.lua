-- Deep recursion: sums 150,000 calls deep, which is within Lua's limit, many times over.

local function sum(n)
  if n == 0 then return 0 end
  return n + sum(n - 1)
end

local total = 0
for _ = 1, 150 do total = total + sum(150000) end
print(total)
