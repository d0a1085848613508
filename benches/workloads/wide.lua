local x, answer = 1, 0
for i = 1, 20000000 do
  x = (x * 4294967291 + 12345) % 2147483647
  answer = answer + x % 1000
end
print(answer)
