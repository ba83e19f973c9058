-- Edits the tone-mapping example as a user would. Neovim itself turns the edits into messages, and applies the answers.

---@param what string
---@param is_true fun(): boolean
local function await(what, is_true)
  assert(vim.wait(30000, is_true, 5), "gave up waiting for " .. what)
end

---@param text string
---@param part string
local function has(text, part)
  assert(text:find(part, 1, true), ("%q lacks %q"):format(text, part))
end

---@param buffer integer
---@return string
local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), "\n")
end

--- Asks about the place at the end of the first match of a pattern.
---@param method string
---@param pattern string
---@return table
local function ask(method, pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "ce") > 0, "no match for " .. pattern)
  local answers = vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(0, "utf-16"), 30000)
  local _, answer = next(assert(answers))
  return assert(answer.result, vim.inspect(answer))
end

local function steps()
  vim.cmd("set hidden | edit tone_test.slang")
  await("the server", function() return next(vim.lsp.buf_get_clients(0)) ~= nil end)

  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "/* 😀é */ float probe(float3 c) { return luminence(c); }" })
  await("an error", function() return #vim.diagnostic.get(0) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  has(found.message, "luminence is not defined")
  assert(vim.fn.getline("$"):sub(found.col + 1, found.end_col) == "luminence", vim.inspect(found))

  vim.ui.select = function(items, _, choose) choose(items[1], 1) end
  vim.fn.cursor(vim.fn.line("$"), found.col + 1)
  vim.lsp.buf.code_action()
  await("the fix", function() return #vim.diagnostic.get(0) == 0 end)
  has(vim.fn.getline("$"), "é */ float probe(float3 c) { return luminance(c); }")

  has(ask("textDocument/hover", "return lumi").contents.value, "float luminance(float3")
  has(ask("textDocument/definition", "return lumi")[1].uri, "curves.slang")
  has(ask("textDocument/signatureHelp", "return luminance(c").signatures[1].label, "luminance")

  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "float unfinished(float2 v) { return max(v. " })
  assert(ask("textDocument/completion", [[max(v\. ]]).items[2].label == "y")
  vim.api.nvim_buf_set_lines(0, -2, -1, true, {})

  ask("textDocument/prepareRename", "return lumi")
  vim.lsp.buf.rename("luma")
  await("the rename", function() return vim.fn.getline("$"):find("return luma(c)", 1, true) ~= nil end)
  local library = vim.fn.bufnr("curves.slang")
  has(text_of(library), "float luma(")
  -- Nothing is saved, so all that follows works only if the buffers win over the disk.
  await("the change of the other buffer", function() return (pcall(ask, "textDocument/hover", "return lum")) end)
  has(ask("textDocument/hover", "return lum").contents.value, "float luma(float3")

  local shown = ""
  vim.lsp.handlers["window/showMessage"] = function(_, result) shown = result.message end
  vim.lsp.codelens.refresh()
  await("the lenses", function() return #vim.lsp.codelens.get(0) > 0 end)
  vim.fn.cursor(1, 1)
  vim.fn.search("void testSRGB")
  has(text_of(vim.fn.bufnr("tone.slang")), "binOf(luma(")
  -- Neovim sends the edits of a hidden buffer in its own time, so the first run may come before them.
  await("the test", function()
    shown = ""
    vim.lsp.codelens.run()
    await("a verdict", function() return shown ~= "" end)
    return shown:find("PASS", 1, true) ~= nil
  end)
  has(shown, "PASS: testSRGB")
end

local ok, problem = xpcall(steps, debug.traceback)
io.stdout:write(ok and "all steps passed\n" or problem .. "\n")
vim.cmd(ok and "qall!" or "cquit!")
