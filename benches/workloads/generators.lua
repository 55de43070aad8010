-- Generators: one walks a tree and yields its leaves, and another filters them.

local function walk(depth, label)
  if depth == 0 then
    coroutine.yield(label)
  else
    walk(depth - 1, label * 2)
    walk(depth - 1, label * 2 + 1)
  end
end

local function leaves(depth)
  return coroutine.wrap(function() walk(depth, 0) end)
end

local function thirds(source)
  return coroutine.wrap(function()
    for n in source do
      if n % 3 == 0 then coroutine.yield(n) end
    end
  end)
end

local total = 0
for n in thirds(leaves(19)) do total = total + n end
print(total)
