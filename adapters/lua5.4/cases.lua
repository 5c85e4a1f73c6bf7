-- Runs each case as a chunk of its own, in any Lua from 5.1 on. With the argument `hot`, LuaJIT
-- compiles each case to machine code.
--
-- A wrong operator should fail its own cases and no others. So this file calls the library where it
-- could use an operator, and sends a float as its bits, which no `printf` can round.

local format = string.format

local function hex(bytes)
  return (string.gsub(bytes, ".", function(byte) return format("%02x", string.byte(byte)) end))
end

-- A float's biased exponent, by the exponent that `math.frexp` gives. The loop does the counting.
local exponents, biased = {}, {}
for exponent = -1021, 1024 do
  table.insert(exponents, exponent)
end
for place, exponent in ipairs(exponents) do
  biased[exponent] = place
end

local with_sign_bit = {
  ["0"] = "8", ["1"] = "9", ["2"] = "a", ["3"] = "b", ["4"] = "c", ["5"] = "d", ["6"] = "e", ["7"] = "f",
}

-- For a Lua without `string.pack`.
local function bits_by_parts(number)
  if not rawequal(number, number) then
    return "7ff8000000000000"
  end
  local size, head, fraction = math.abs(number), 2047, 0
  if not rawequal(size, math.ldexp(1, 1024)) then
    local mantissa, exponent = math.frexp(size)
    head = rawequal(size, 0) and 0 or biased[exponent] or 0
    fraction = select(2, math.modf(rawequal(head, 0) and math.ldexp(size, 1022) or math.ldexp(mantissa, 1)))
  end
  local digits = { format("%03x", head) }
  -- The angle is negative for -0.0 too.
  local angle = math.atan2(number, -1)
  if not rawequal(angle, math.abs(angle)) then
    digits[1] = string.gsub(digits[1], "^.", with_sign_bit)
  end
  for _ = 1, 13 do
    local digit
    digit, fraction = math.modf(math.ldexp(fraction, 4))
    table.insert(digits, format("%x", digit))
  end
  return table.concat(digits)
end

local encoders = {
  ["nil"] = function() return '{"type":"null"}' end,
  ["function"] = function() return '{"type":"function"}' end,
  boolean = function(value) return format('{"type":"bool","value":%s}', tostring(value)) end,
  string = function(value) return format('{"type":"string","hex":"%s"}', hex(value)) end,
  number = function(value)
    if math.type and rawequal(math.type(value), "integer") then
      return format('{"type":"int","value":"%d"}', value)
    end
    local bits = string.pack and hex(string.pack(">d", value)) or bits_by_parts(value)
    return format('{"type":"float","hex":"%s"}', bits)
  end,
}

local function refusal(phase, message)
  return table.concat({ '"error","phase":"', phase, '","message":{{quote}}', tostring(message), "{{quote}}" })
end

local function outcome(succeeded, result)
  if not succeeded then
    return refusal("runtime", result)
  end
  local encode = encoders[type(result)]
  return format('"value","value":%s', encode and encode(result) or '{"type":"object"}')
end

local function fresh_globals()
  local globals = {}
  for name, value in pairs(_G) do
    globals[name] = value
  end
  return globals
end

local function compile(program)
  if not setfenv then
    return load(program, "=case", "t", fresh_globals())
  end
  local chunk, problem = loadstring(program, "=case")
  return chunk and setfenv(chunk, fresh_globals()), problem
end

-- The first outcome of compiled code that is not the interpreter's, or else that one. With `fold` the
-- compiler works out a case's constants itself, and without it the machine code does.
local function hot_outcome(program, interpreted)
  for _, folding in ipairs({ "+fold", "-fold" }) do
    jit.flush()
    jit.opt.start("hotloop=1", folding)
    -- No trace starts at a main chunk, or returns straight to `pcall`.
    local case = compile(table.concat({ "return function() ", program, "\nend" }))()
    for _ = 1, 8 do
      setfenv(case, fresh_globals())
      local compiled = outcome(pcall(function() return (case()) end))
      if not rawequal(compiled, interpreted) then
        return compiled
      end
    end
  end
  return interpreted
end

local is_hot = rawequal((...), "hot")
if is_hot then
  jit.off(true, true)
end

local function run(id, program)
  local chunk, problem = compile(program)
  local answer = chunk and outcome(pcall(chunk)) or refusal("syntax", problem)
  if chunk and is_hot then
    answer = hot_outcome(program, answer)
  end
  io.write('{{mark}}{"id":', id, ',"outcome":', answer, "}\n")
  io.flush()
end

{{#cases}}
run("{{id}}", "{{setup:decimal}}\nreturn {{expr:decimal}}")
{{/cases}}
