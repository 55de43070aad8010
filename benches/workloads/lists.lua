-- Higher-order functions: maps, filters, sorts and folds lists of 10,000 numbers.

local function map(list, f)
  local result = {}
  for i = 1, #list do result[i] = f(list[i]) end
  return result
end

local function filter(list, keep)
  local result = {}
  for i = 1, #list do
    if keep(list[i]) then result[#result + 1] = list[i] end
  end
  return result
end

local function fold(list, sum, f)
  for i = 1, #list do sum = f(sum, list[i]) end
  return sum
end

local numbers, check = {}, 0
for i = 1, 10000 do numbers[i] = i - 1 end
for round = 1, 120 do
  local mixed = map(numbers, function(n) return n * n * round % 10007 end)
  local kept = filter(mixed, function(n) return n % 3 ~= 0 end)
  table.sort(kept, function(a, b) return a > b end)
  check = fold(kept, check, function(sum, n) return (sum * 31 + n) % 1000003 end)
end
print(check)
