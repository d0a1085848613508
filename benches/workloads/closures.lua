local function counter(step)
  local count = 0
  return function() count = count + step; return count end
end
local function repeated(next, times)
  local sum = 0
  for _ = 1, times do sum = sum + next() end
  return sum
end
local sum = 0
for i = 1, 500000 do sum = sum + repeated(counter(i % 7), 20) end
print(sum)
