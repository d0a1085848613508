local text, count, sub = "the quick brown fox jumps over the lazy dog and runs far away", 0, string.sub
for _ = 1, 150000 do
  for i = 1, #text do
    local c = sub(text, i, i)
    if c == "a" or c == "e" or c == "o" then count = count + 1 end
  end
end
print(count)
