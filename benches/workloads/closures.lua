-- Closures: makes, composes and calls them, some with a variable that they assign.

local function adder(n)
  return function(x) return x + n end
end

local function accumulator(sum)
  return function(x)
    sum = sum + x
    return sum
  end
end

local function compose(f, g)
  return function(x) return f(g(x)) end
end

local total = 0
for i = 1, 1500000 do
  local step = compose(accumulator(0), adder(i))
  total = step(step(step(total))) % 1000003
end
print(total)
