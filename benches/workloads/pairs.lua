-- Short-lived pairs: builds small binary trees, counts their nodes and drops them.

local function build(depth)
  if depth == 0 then return false end
  return { build(depth - 1), (build(depth - 1)) }
end

local function count(tree)
  if not tree then return 0 end
  return 1 + count(tree[1]) + count(tree[2])
end

local total = 0
for _ = 1, 5000 do total = total + count(build(10)) end
print(total)
