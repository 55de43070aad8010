-- Objects: makes balls, and bounces each between walls through its methods and fields.

local Ball = {}
Ball.__index = Ball

function Ball.new(position, speed)
  return setmetatable({ position = position, speed = speed, bounces = 0 }, Ball)
end

function Ball:bounce()
  self.speed = -self.speed
  self.bounces = self.bounces + 1
end

function Ball:move(width)
  self.position = self.position + self.speed
  if self.position < 0 or self.position > width then self:bounce() end
end

local total = 0
for i = 1, 200000 do
  local ball = Ball.new(i % 100, 1 + i % 17)
  for _ = 1, 40 do ball:move(100) end
  total = total + ball.bounces + ball.position
end
print(total)
