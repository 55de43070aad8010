-- A symbolic program: differentiates and simplifies by rewriting with rules that are data.

-- A term is a number, "x", or { operator, left, right }. The other strings are pattern variables.
local rules = {
  { { "d", "x", "x" }, 1 },
  { { "d", { "+", "a", "b" }, "x" }, { "+", { "d", "a", "x" }, { "d", "b", "x" } } },
  {
    { "d", { "*", "a", "b" }, "x" },
    { "+", { "*", { "d", "a", "x" }, "b" }, { "*", "a", { "d", "b", "x" } } },
  },
  { { "d", "a", "x" }, 0 },
  { { "+", 0, "a" }, "a" },
  { { "+", "a", 0 }, "a" },
  { { "*", 0, "a" }, 0 },
  { { "*", "a", 0 }, 0 },
  { { "*", 1, "a" }, "a" },
  { { "*", "a", 1 }, "a" },
  { { "+", "a", "a" }, { "*", 2, "a" } },
  { { "+", { "*", "a", "b" }, { "*", "a", "c" } }, { "*", "a", { "+", "b", "c" } } },
}

local function is_variable(term) return type(term) == "string" and term ~= "x" end

local function equal(a, b)
  if a == b then return true end
  return type(a) == "table" and type(b) == "table"
    and a[1] == b[1] and equal(a[2], b[2]) and equal(a[3], b[3])
end

local NO_BINDINGS = {}

local function find(name, bindings)
  while bindings and bindings.name ~= name do bindings = bindings.rest end
  return bindings and bindings.term
end

-- Gives the bindings extended, or false.
local function match(pattern, term, bindings)
  if type(pattern) == "table" then
    local found = type(term) == "table" and pattern[1] == term[1]
      and match(pattern[2], term[2], bindings)
    return found and match(pattern[3], term[3], found)
  elseif is_variable(pattern) then
    local old = find(pattern, bindings)
    if old then return equal(old, term) and bindings end
    return { name = pattern, term = term, rest = bindings }
  end
  return pattern == term and bindings
end

local build

local function rewrite(term)
  for i = 1, #rules do
    local bindings = match(rules[i][1], term, NO_BINDINGS)
    if bindings then return build(rules[i][2], bindings) end
  end
  return term
end

-- Fills in a template, and simplifies each term that it makes.
function build(template, bindings)
  if type(template) == "table" then
    return rewrite({ template[1], build(template[2], bindings), (build(template[3], bindings)) })
  end
  return is_variable(template) and find(template, bindings) or template
end

local function evaluate(term, x)
  if type(term) == "number" then return term end
  if type(term) == "string" then return x end
  local a, b = evaluate(term[2], x), evaluate(term[3], x)
  return (term[1] == "+" and a + b or a * b) % 1000003
end

local total = 0
for round = 1, 8 do
  local term = "x"
  for k = 1, 9 do term = { "*", { "+", "x", k + round }, { "+", term, k } } end
  for _ = 1, 4 do term = rewrite({ "d", term, "x" }) end
  total = total + evaluate(term, round)
end
print(total)
