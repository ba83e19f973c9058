// What a person does in an editor's debugger. TestDebugAdapter runs this among the files of testdata/dap.txtar.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const { Editor, lineWith } = require("./editor.js");

const lights = { program: "lights.slang", args: ["-bind", "results=zeros:16", "-bind", "scale=1.5", "-groups", "2"] };

test("the client's own sequence hits a breakpoint", async t => {
  const editor = await Editor.open(t);
  await editor.hitBreakpoint(lights, { path: path.resolve(lights.program), line: lineWith(lights.program, "n++") });
});

test("steps go in, over and out", async t => {
  const editor = await Editor.launch(t, { ...lights, invocation: [11], stopOnEntry: true });
  await editor.walk(
    ["configurationDone", "entry: int rounds = 2;"],
    ["next", "step: Light light;"],
    ["next", "step: light.dir.xy = float2(0, 1);"],
    ["next", "step: light.power = id.x * scale;"],
    ["next", "step: int n = 0;"],
    ["next", "step: for (int i = 0; i < rounds; i++)"],
    ["next", "step: light.power += shade(light, n);"],
    ["stepIn", "step: n++; calls++;"],
    ["next", "step: return l.power * 2;"],
    ["stepOut", "step: light.power += shade(light, n);"],
    ["next", "step: for (int i = 0; i < rounds; i++)"],
    ["next", "step: light.power += shade(light, n);"],
    ["next", "step: for (int i = 0; i < rounds; i++)"],
    ["next", "step: if (id.x % 2 == 0)"],
    ["next", "step: tile[id.x % 8] = id.x;"],
    ["next", "step: results[id.x] = light.power;"],
    ["next", "step: }"],
  );
  assert.equal(await editor.invocation(), "invocation (11, 0, 0)");
  assert.equal(await editor.watch("results[11]"), "148.5");
  await editor.walk(["next", "end"]);
  assert.equal(editor.status, 0);
  assert.match(editor.printed, /results = \[0, 13\.5, /);
});

test("each frame has its locals, by their source names and types", async t => {
  const editor = await Editor.launch(t, { ...lights, invocation: [2, 0, 0] });
  await editor.breakAt(lights.program, ["return l.power"]);
  await editor.walk(["configurationDone", "breakpoint: return l.power * 2;"]);
  assert.deepEqual((await editor.frames()).map(f => [f.name, f.line]),
    [["shade", lineWith(lights.program, "return l.power")], ["main", lineWith(lights.program, "+= shade")]]);
  const light = "{dir: [0, 1, <unwritten>], power: 3}";
  assert.deepEqual((await editor.open(["Locals"])).map(v => `${v.type} ${v.name} = ${v.value}`),
    [`Light l = ${light}`, "int n = 1"]);
  assert.deepEqual(await editor.values(["Locals"], 1), { id: "[2, 0, 0]", rounds: "2", light, n: "1", i: "0" });
  assert.deepEqual((await editor.open(["Locals", "l", "dir"])).map(v => `${v.evaluateName} = ${v.value}`),
    ["l.dir.x = 0", "l.dir.y = 1", "l.dir.z = <unwritten>"]);
  await editor.breakAt(lights.program, ["float n = "]);
  await editor.walk(["continue", "breakpoint: float n = 0.5;"]);
  assert.equal(await editor.watch("n"), "2");
  await editor.walk(["next", "step: light.power *= 2 * n;"]);
  assert.deepEqual(Object.keys(await editor.values(["Locals"])), ["id", "rounds", "light", "n"]);
  assert.equal(await editor.watch("n"), "0.5");
});

test("the wave, groupshared memory, statics and resources show", async t => {
  const editor = await Editor.launch(t, { ...lights, invocation: [10] });
  await editor.breakAt(lights.program, ["light.power *="], ["results[id.x] ="]);
  await editor.walk(["configurationDone", "breakpoint: light.power *= 2 * n;"]);
  const wave = await editor.open(["Wave", "id"]);
  assert.equal(wave[2].name, "lane 2: invocation (10, 0, 0)");
  assert.deepEqual(wave.map(v => v.value), [8, 10, 12, 14].flatMap(x => [`[${x}, 0, 0]`, "<inactive>"]));
  await editor.walk(["continue", "breakpoint: results[id.x] = light.power;"]);
  assert.deepEqual(Object.values(await editor.values(["Groupshared", "tile"])),
    [9, 11, 13, 15].flatMap(x => ["<unwritten>", `${x}`]));
  assert.deepEqual(await editor.values(["Statics"]), { calls: "2" });
  const [scale, results] = await editor.open(["Resources"]);
  assert.deepEqual([scale.name, scale.value, results.indexedVariables], ["scale", "1.5", 16]);
  const page = await editor.variablesRequest({ ...results, filter: "indexed", start: 7, count: 2 });
  assert.deepEqual(page.body.variables.map(v => `${v.evaluateName} = ${v.value}`),
    ["results[7] = 94.5", "results[8] = 0"]);
});

test("a watch is an expression of the language", async t => {
  const editor = await Editor.launch(t, { ...lights, invocation: [9] });
  await editor.breakAt(lights.program, ["results[id.x] ="]);
  await editor.walk(["configurationDone", "breakpoint: results[id.x] = light.power;"]);
  for (const [expression, want] of [
    ["id.x / 2 + rounds", "6"], ["id.x / 2.0", "4.5"], ["1u - n", "4294967295"], ["n << 1 | 1", "5"],
    ["light.dir.yx", "[1, 0]"], ["length(light.dir.xy * float2(3, 4))", "4"], ["n > 1 ? 1e3 : -1", "1000"],
    ["tile[tile[1] - 2 * n - 2] + calls", "13"], ["results[1] * scale", "20.25"], ["isnan(light.power)", "false"],
    ["light.dir.z + 1", "<unwritten>"], ["results[99]", "<out of bounds>"], ["float2x2(id.x, 1, 2, 3)[0]", "[9, 1]"],
  ]) {
    assert.equal(await editor.watch(expression), want, expression);
  }
  for (const [expression, want] of /** @type {[string, RegExp][]} */ ([
    ["i", /\bi\b/], ["light.hue", /Light has no field named hue/], ["light + 1", /cannot compute with light/],
    ["tile[", /missing/], ["n +", /expected/], ["1); while (true) {", /cannot hold/], ["", /is empty/],
    ["tile[0.5]", /no index/], ["n[0]", /no elements/], ["é\u{1F600}", /./],
  ])) {
    await assert.rejects(editor.watch(expression), want, expression);
  }
});

test("with no invocation chosen, a condition finds one", async t => {
  const editor = await Editor.launch(t, lights);
  await editor.breakAt(lights.program, ["n++", "l.power > 50"]);
  await editor.walk(["configurationDone", "breakpoint: n++; calls++;"]);
  assert.deepEqual([await editor.invocation(), await editor.watch("i", 1)], ["invocation (12, 0, 0)", "1"]);
  await editor.walk(["stepOut", "step: light.power += shade(light, n);"]);
  assert.equal(await editor.watch("id.x"), "12");
  await editor.breakAt(lights.program, ["results[id.x] =", "nothing > 1"]);
  await editor.walk(["continue", "breakpoint: results[id.x] = light.power;"]);
  assert.match(editor.printed, /the condition nothing > 1 has no value/);
});

test("a breakpoint moves to the next line with code, within its function", async t => {
  const editor = await Editor.launch(t, lights);
  const [moved, unused] = await editor.breakAt(lights.program, ["// no code"], ["float unused"]);
  assert.deepEqual([moved.verified, moved.line], [true, lineWith(lights.program, "int n = 0")]);
  assert.equal(unused.verified, false);
  await editor.walk(["configurationDone", "breakpoint: int n = 0;"]);
});

test("going back restores locals and buffers, and prints nothing twice", async t => {
  const editor = await Editor.launch(t, { program: "count.hlsl", args: ["-bind", "total=0"] });
  await editor.breakAt("count.hlsl", ["total[0] +=", "i != 1"]);
  const state = async () => `${await editor.watch("i")} ${await editor.watch("total[0]")}`;
  await editor.walk(["configurationDone", "breakpoint: total[0] += twice(i + 1);"]);
  await editor.walk(["continue", "breakpoint: total[0] += twice(i + 1);"]);
  assert.equal(await state(), "2 6");
  await editor.walk(["stepBack", "step: for (int i = 0; i < 3; i++)"], ["stepBack", "step: printf(\"%d;\", i);"]);
  assert.equal(await state(), "1 6");
  await editor.walk(["stepBack", "step: total[0] += twice(i + 1);"]);
  assert.equal(await state(), "1 2");
  await editor.walk(["reverseContinue", "breakpoint: total[0] += twice(i + 1);"]);
  assert.equal(await state(), "0 0");
  await editor.walk(
    ["reverseContinue", "entry: for (int i = 0; i < 3; i++)"],
    ["stepBack", "entry: for (int i = 0; i < 3; i++)"],
  );
  await editor.breakAt("count.hlsl");
  await editor.walk(["continue", "end"]);
  assert.equal(editor.printed, "0;1;2;total = [12]\n");
});

test("going back is refused once the source has changed", async t => {
  fs.copyFileSync("count.hlsl", "edited.hlsl");
  const editor = await Editor.launch(t, { program: "edited.hlsl", args: ["-bind", "total=0"], stopOnEntry: true });
  await editor.go("configurationDone");
  fs.utimesSync("edited.hlsl", new Date(), new Date());
  await assert.rejects(editor.stepBackRequest({ threadId: 1 }), /edited\.hlsl has changed/);
  await editor.walk(["next", "step: total[0] += twice(i + 1);"]);
});

test("it stops at a sanitizer report, in the invocation at fault", async t => {
  const short = { ...lights, args: [...lights.args, "-bind", "results=zeros:13"], invocation: [0] };
  const editor = await Editor.launch(t, short);
  await editor.walk(["configurationDone", "exception: results[id.x] = light.power;"]);
  assert.deepEqual([await editor.invocation(), await editor.watch("id.x")], ["invocation (13, 0, 0)", "13"]);
  assert.equal((await editor.exceptionInfoRequest({ threadId: 1 })).body.description,
    "index 13 is out of bounds: results has 13 elements");
  await editor.walk(
    ["stepBack", "step: results[id.x] = light.power;"], ["stepBack", "step: tile[id.x % 8] = id.x;"],
    ["continue", "exception: results[id.x] = light.power;"], ["continue", "end"],
  );
  assert.equal(editor.status, 1);

  const deaf = await Editor.launch(t, short);
  await deaf.setExceptionBreakpointsRequest({ filters: ["expect"] });
  await deaf.walk(["configurationDone", "end"]);
  assert.match(deaf.printed, /lights.slang:\d+:\d+: error: index 13 is out of bounds/);
});

test("it stops at a failed expectation", async t => {
  const editor = await Editor.launch(t, { program: "sum_test.slang", test: "testSum" });
  await editor.walk(["configurationDone", "exception: expectEqual(got, want, \"at %d\", want);"]);
  assert.equal((await editor.exceptionInfoRequest({ threadId: 1 })).body.description,
    "expectEqual failed: at 5: got 4, want 5");
  assert.deepEqual((await editor.frames()).map(f => f.name), ["check", "testSum"]);
  assert.equal(await editor.watch("x", 1), "2");
  await editor.walk(["continue", "end"]);
  assert.equal(editor.status, 1);
  assert.doesNotMatch(editor.printed, /testSumOfWave/);
});

test("a test runs once, and a breakpoint waits for its code", async t => {
  const editor = await Editor.launch(t, { program: "sum_test.slang", args: ["-wave-size", "4"] });
  await editor.setExceptionBreakpointsRequest({ filters: [] });
  const [waiting] = await editor.breakAt("sum_test.slang", ["expect(sum"]);
  assert.equal(waiting.verified, false);
  const changed = editor.waitForEvent("breakpoint");
  await editor.walk(["configurationDone", "breakpoint: expect(sum > 0);"]);
  assert.deepEqual((await changed).body.breakpoint, { id: waiting.id, verified: true, line: waiting.line });
  assert.deepEqual(Object.values(await editor.values(["Wave", "sum"])), ["6", "6", "6", "6"]);
  await editor.walk(["continue", "end"]);
});

test("an endless loop can be paused", async t => {
  const editor = await Editor.launch(t, { program: "endless.hlsl" });
  await editor.configurationDoneRequest();
  await assert.rejects(editor.stackTraceRequest({ threadId: 1 }), /not stopped/);
  assert.equal(await editor.go("pause"), "pause: for (;;) {}");
  await editor.continueRequest({ threadId: 1 });
});

test("a step of a description has its vertices, pixels and rays", async t => {
  const vertex = await Editor.launch(t, { program: "frame.json", vertex: 2, stopOnEntry: true });
  await vertex.walk(["configurationDone", "entry: float2 at = float2(id & 1, id >> 1) * 4 - 1;"]);
  await vertex.go("next");
  assert.deepEqual([await vertex.invocation(), await vertex.watch("at")], ["vertex 2", "[-1, 3]"]);

  const pixel = await Editor.launch(t, { program: "frame.json", step: 2, pixel: [3, 1] });
  await pixel.breakAt("frame.hlsl", ["return slope"]);
  await pixel.walk(["configurationDone", "breakpoint: return slope * tint;"]);
  assert.equal(await pixel.invocation(), "pixel (3, 1) of primitive 0");
  assert.deepEqual(await pixel.values(["Locals"]), { position: "[3.5, 1.5, 0, 1]", slope: "5" });
  assert.equal(await pixel.watch("tint"), "0.125");
  await pixel.walk(["stepBack", "step: float slope = ddx(position.x * position.x) - 1;"]);

  const ray = await Editor.launch(t, { program: "frame.json", ray: [1, 0] });
  await ray.breakAt("rays.hlsl", ["p.sum += 10"], ["p.sum += before"]);
  await ray.walk(["configurationDone", "breakpoint: p.sum += 10;"]);
  assert.deepEqual([await ray.invocation(), await ray.watch("p")], ["ray (1, 0, 0)", "{sum: 1, depth: 1}"]);
  assert.equal(await ray.watch("screen[uint2(3, 1)].r"), "0.625");
  await ray.walk(["continue", "breakpoint: p.sum += before;"]);
  assert.deepEqual(await ray.values(["Locals"]), { p: "{sum: 11, depth: 1}", before: "1" });
  await ray.breakAt("rays.hlsl");
  await ray.walk(
    ["stepBack", "step: trace(p);"], ["stepIn", "step: RayDesc ray = {float3(0, 0, 0), 0, float3(0, 0, 1), 1};"],
    ["next", "step: TraceRay(world, 0, 0xFF, 0, 0, 0, ray, p);"], ["next", "step: }"],
  );
  assert.equal(await ray.watch("p.sum"), "11");
});

test("a lone fragment shader has pixels", async t => {
  const editor = await Editor.launch(t, { program: "lone.slang", pixel: [17, 2], args: ["-size", "20x4"] });
  await editor.breakAt("lone.slang", ["return"]);
  await editor.walk(["configurationDone", "breakpoint: return position / 20;"]);
  assert.equal(await editor.watch("position.xy"), "[17.5, 2.5]");
  await editor.walk(["continue", "end"]);
  assert.equal(editor.status, 0);
});

test("unions, bit fields and BWSL's names are as in the source", async t => {
  const union = await Editor.launch(t, { program: "union.hlsl", args: ["-HV", "202x"] });
  await union.breakAt("union.hlsl", ["} // end"]);
  await union.go("configurationDone");
  assert.deepEqual(await union.values(["Locals"]),
    { u: "{bits: [1065353216, <unwritten>], x: 1}", flags: "{bits0: <partly written: 3>}" });
  assert.equal(await union.watch("Space::count + 1"), "8");

  const args = ["-bind", "result=zeros:4"];
  const bwsl = await Editor.launch(t, { program: "fill.bwsl", args, invocation: [3], stopOnEntry: true });
  await bwsl.walk(["configurationDone", "entry: resources.result[input.global_id.x] = 2.0;"], ["next", "step: }"]);
  assert.equal((await bwsl.frames()).length, 1);
  assert.equal(await bwsl.watch("resources.result[input.global_id.x] * input.global_id.x"), "6");
});

test("a launch that cannot work says why", async t => {
  for (const [configuration, want] of /** @type {[Record<string, unknown>, RegExp][]} */ ([
    [{}, /needs a "program"/],
    [{ program: "missing.hlsl" }, /missing\.hlsl/],
    [{ program: "broken.hlsl" }, /broken\.hlsl:1:\d+: error: /],
    [{ ...lights, args: "-groups 2" }, /"Args" cannot be a JSON string/i],
    [{ ...lights, args: ["-engine", "llvm"] }, /need -engine interp/],
    [{ ...lights, pixel: [1] }, /"pixel": want/],
    [{ ...lights, ray: [1], vertex: 1 }, /only one of/],
    [{ ...lights, step: 1 }, /needs a run description/],
    [{ program: "frame.json", step: 9 }, /step 9/],
    [{ program: "sum_test.slang", test: "testNone" }, /no tests found/],
  ])) {
    await assert.rejects((await Editor.open(t)).launch(configuration), want);
  }
  const editor = await Editor.launch(t, { ...lights, invocation: [16], stopOnEntry: true });
  await assert.rejects(editor.customRequest("disassemble"), /not supported/);
  await editor.walk(["configurationDone", "end"]);
  assert.match(editor.printed, /no invocation \(16, 0, 0\) has run/);
});
