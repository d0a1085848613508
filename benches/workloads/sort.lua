local size, a, seed = 500000, {}, 1
for i = 1, size do a[i] = seed; seed = seed * 48271 % 2147483647 end
local function sort(low, high)
  if low < high then
    local pivot, split = a[high], low
    for i = low, high - 1 do
      if a[i] < pivot then a[i], a[split] = a[split], a[i]; split = split + 1 end
    end
    a[split], a[high] = a[high], a[split]
    sort(low, split - 1)
    sort(split + 1, high)
  end
end
sort(1, size)
local sum = 0
for i = 1, size do sum = (sum * 31 + a[i]) % 1000000007 end
print(sum)
