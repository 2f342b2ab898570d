-- Before 0.10 Neovim cannot draw inside a line, so each line's casts are listed at its end.

local NAMESPACE = vim.api.nvim_create_namespace("seam.hints")

local function label_of(hint)
  if type(hint.label) == "string" then
    return hint.label
  end
  return table.concat(vim.tbl_map(function(part)
    return part.value
  end, hint.label))
end

-- The word or bracket that a hint follows, which tells the casts of one line apart.
local function site_of(buffer, position)
  local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ""
  local before = line:sub(1, vim.str_byteindex(line, position.character, true))
  return before:match("[^%s(%[{]*$")
end

local function draw(buffer, hints)
  local lines = {}
  for _, hint in ipairs(hints) do
    local label, line = vim.trim(label_of(hint)), hint.position.line
    local cast = label:match("⟨.*")
    if cast then
      lines[line] = (lines[line] or "") .. "  " .. site_of(buffer, hint.position) .. " " .. cast
    end
  end
  vim.api.nvim_buf_clear_namespace(buffer, NAMESPACE, 0, -1)
  for line, text in pairs(lines) do
    vim.api.nvim_buf_set_extmark(buffer, NAMESPACE, line, 0, { virt_text = { { text, "Comment" } } })
  end
end

local function refresh(client, buffer)
  local version = vim.api.nvim_buf_get_changedtick(buffer)
  local params = {
    textDocument = { uri = vim.uri_from_bufnr(buffer) },
    range = {
      start = { line = 0, character = 0 },
      ["end"] = { line = vim.api.nvim_buf_line_count(buffer), character = 0 },
    },
  }
  client.request("textDocument/inlayHint", params, function(failure, hints)
    local current = vim.api.nvim_buf_is_loaded(buffer)
      and vim.api.nvim_buf_get_changedtick(buffer) == version
    if current and not failure then
      draw(buffer, hints or {})
    end
  end, buffer)
end

local function attach(client, buffer)
  vim.api.nvim_create_autocmd({ "BufEnter", "BufWritePost", "TextChanged", "TextChangedI" }, {
    group = vim.api.nvim_create_augroup("seam.hints." .. buffer, {}),
    buffer = buffer,
    callback = function()
      refresh(client, buffer)
    end,
  })
  refresh(client, buffer)
end

return { attach = attach }
