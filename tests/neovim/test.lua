-- Drives the set-up in editors/neovim against the real server. Run by `scripts/test neovim`.

local PATIENCE_MS = 60000

local root = vim.fn.getcwd()
local binary = vim.fn.fnamemodify(vim.env.SEAM_BINARY, ":p")
local folder = vim.fn.tempname()
vim.fn.mkdir(folder)
vim.api.nvim_set_current_dir(folder)
vim.o.hidden = true
vim.opt.runtimepath:append(root .. "/editors/neovim")

local function open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd("silent edit " .. name)
end

local function replace_line(index, text)
  vim.api.nvim_buf_set_lines(0, index, index + 1, true, { text })
  -- Neovim raises this event only while it waits for keys.
  vim.cmd("doautocmd <nomodeline> TextChanged")
end

local function await(read, expected, wanted)
  local met = vim.wait(PATIENCE_MS, function()
    return (read():find(expected, 1, true) ~= nil) == wanted
  end, 20)
  assert(met, ("%s %q in %q"):format(wanted and "no" or "still", expected, read()))
end

local function sees(read, expected)
  await(read, expected, true)
end

local function stops_seeing(read, unwanted)
  await(read, unwanted, false)
end

local function hints()
  if vim.lsp.inlay_hint then
    return vim.inspect(vim.lsp.inlay_hint.get({ bufnr = 0 }))
  end
  local namespace = vim.api.nvim_create_namespace("seam.hints")
  return vim.inspect(vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true }))
end

local function diagnostics()
  return vim.inspect(vim.diagnostic.get(0))
end

local function hover(line, character)
  local params = {
    textDocument = { uri = vim.uri_from_bufnr(0) },
    position = { line = line, character = character },
  }
  return vim.inspect(vim.lsp.buf_request_sync(0, "textDocument/hover", params, PATIENCE_MS))
end

local passed, failed = 0, 0

local function test(name, body)
  local ok, failure = pcall(body)
  if ok then
    passed = passed + 1
    io.stdout:write("ok      ", name, "\n")
  else
    failed = failed + 1
    io.stdout:write("FAILED  ", name, "\n", tostring(failure), "\n")
  end
end

test("a missing server is reported", function()
  local notify, message = vim.notify, ""
  vim.notify = function(text)
    message = text
  end
  require("seam").setup({ cmd = { folder .. "/absent" } })
  open("alone.seam", { "1" })
  vim.notify = notify
  assert(message:find("The Seam server was not found", 1, true), message)
end)

require("seam").setup({ cmd = { binary, "lsp", "--stdio" } })

test("a cast shows, has a hover, and goes with an annotation", function()
  open("casts.seam", { "let inc x = x + 1", "inc 41" })
  sees(hints, "⟨? ⇒ Int⟩")
  sees(function()
    return hover(1, 0)
  end, "? -> Int")
  replace_line(0, "let inc (x: Int) = x + 1")
  stops_seeing(hints, "⟨")
end)

test("a mistake is reported until it is put right", function()
  open("mistake.seam", { "let double (n: Int) : Int = n + n", "double true" })
  sees(diagnostics, "type-mismatch")
  replace_line(1, "double 21")
  stops_seeing(diagnostics, "type-mismatch")
end)

test("a .sage file shows its casts", function()
  open("double.sage", { "let double x : Int = x + x;;" })
  sees(hints, "⟨? ⇒ Int⟩")
end)

test("a .seam file is highlighted", function()
  open("colours.seam", { "let one = 1" })
  assert(vim.fn.synIDattr(vim.fn.synID(1, 1, true), "name") == "seamKeyword")
end)

io.stdout:write(("%d passed, %d failed\n"):format(passed, failed))
vim.cmd(failed == 0 and "qall!" or "cquit")
