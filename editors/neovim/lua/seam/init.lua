-- Starts the Seam server for .seam and .sage files, in Neovim 0.7 or later.

local DEFAULTS = {
  cmd = { "seam", "lsp", "--stdio" },
  filetypes = { "seam", "sage" },
  settings = { hints = { casts = "all" } },
}

-- The client that Neovim 0.7 started, which it does not find again by itself.
local client_id

local function show_hints(client, buffer)
  if vim.lsp.inlay_hint then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  else
    require("seam.line_end_hints").attach(client, buffer)
  end
end

local function attach(config, buffer)
  if vim.lsp.start then
    vim.lsp.start(config, { bufnr = buffer })
    return
  end
  if not (client_id and vim.lsp.get_client_by_id(client_id)) then
    client_id = vim.lsp.start_client(config)
  end
  vim.lsp.buf_attach_client(buffer, client_id)
end

local function start(options, buffer)
  local program = options.cmd[1]
  if vim.fn.executable(program) == 0 then
    local message = "The Seam server was not found: %s is not a program. Install seam, or set cmd."
    vim.notify(message:format(program), vim.log.levels.WARN)
    return
  end
  attach({
    name = "seam",
    cmd = options.cmd,
    root_dir = vim.fn.getcwd(),
    init_options = options.settings,
    settings = { seam = options.settings },
    on_attach = show_hints,
  }, buffer)
end

local function setup(given)
  local options = vim.tbl_deep_extend("force", DEFAULTS, given or {})
  local group = vim.api.nvim_create_augroup("seam", {})
  for _, filetype in ipairs(options.filetypes) do
    vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
      group = group,
      pattern = "*." .. filetype,
      callback = function(event)
        vim.bo[event.buf].filetype = filetype
        start(options, event.buf)
      end,
    })
  end
end

return { setup = setup }
