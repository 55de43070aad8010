-- A large live heap: keeps two million pairs in trees, and replaces the trees in turn.

local function build(depth)
  if depth == 0 then return false end
  return { build(depth - 1), (build(depth - 1)) }
end

local function count(tree)
  if not tree then return 0 end
  return 1 + count(tree[1]) + count(tree[2])
end

local forest, total = {}, 0
for _ = 1, 3 do
  for i = 1, 128 do forest[i] = build(14) end
end
for _, tree in ipairs(forest) do total = total + count(tree) end
print(total)
