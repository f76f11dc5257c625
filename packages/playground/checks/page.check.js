// Uses the page in Chromium, and holds its answers and messages against the command's.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { createProblem, evaluate, randomChain } from "@melocoton/networks";
import { certifiedTau, count, marginals, solve } from "@melocoton/solver";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { openPage, settled, startBrowser, startServer } from "./harness.js";

const folder = mkdtempSync(join(tmpdir(), "playground-"));
const soon = { timeout: 60_000 };
let server;
let browser;
let page;
let faults;
let requests;

beforeAll(async () => {
  server = await startServer("--port", "0");
  browser = await startBrowser();
  ({ page, faults, requests } = await openPage(browser, server.address));
}, 120_000);

afterAll(async () => {
  await browser?.close();
  server?.stop();
  rmSync(folder, { recursive: true });
});

afterEach(() => expect(faults.splice(0)).toEqual([]));

function command(...words) {
  const bin = fileURLToPath(new URL("../../cli/bin/melocoton.js", import.meta.url));
  return spawnSync(process.execPath, [bin, ...words], { cwd: folder, encoding: "utf8" });
}

/** The command's complaint, without its name and its advice on flags. */
const complaint = (...words) =>
  command(...words)
    .stderr.replace(/^(note: .*\n)*melocoton: /, "")
    .replace(/\n((Raise|Lift) the limit.*\n)?$/, "");

const control = (name) => page.getByLabel(name, { exact: true });
const button = (name) => page.getByRole("button", { name }).first();
const failure = (panel) => page.locator(`${panel} .failure`).first().textContent();
const shown = async (id) => Number(await page.locator(id).getAttribute("title"));

async function type(name, text) {
  await control(name).fill(String(text));
  await control(name).press("Enter");
  await settled(page);
}

async function choose(name, label) {
  await control(name).selectOption({ label });
  await settled(page);
}

async function example(name) {
  await page.getByRole("radio", { name: "Examples" }).check();
  await button(name).click();
  await settled(page);
}

async function opened(name) {
  await page.getByRole("heading", { name, exact: true }).waitFor();
  await settled(page);
}

/** Saves files where the command finds them, and picks them on the page. */
async function pick(files) {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  await page.getByLabel("Choose a file").setInputFiles(Object.keys(files).map((name) => join(folder, name)));
  await opened(Object.keys(files)[0]);
}

async function download(name) {
  const [saved] = await Promise.all([page.waitForEvent("download"), button(`Download ${name}`).click()]);
  await saved.saveAs(join(folder, name));
  return readFileSync(join(folder, name), "utf8");
}

const shownProblem = async () => createProblem(JSON.parse(await download("problem.json")));

function bruteForce(problem) {
  const bitsOf = (number) => Array.from({ length: problem.n }, (_, bit) => (number >> bit) & 1);
  const costs = Array.from({ length: 2 ** problem.n }, (_, number) => evaluate(problem, bitsOf(number)));
  const cost = costs.reduce((best, next) => Math[problem.sense](best, next));
  return { cost, count: costs.filter((other) => other === cost).length };
}

async function expectOptimum({ cost, count }) {
  expect(await shown("#cost")).toBe(cost);
  expect(await page.locator("#optima").textContent()).toBe(String(count));
}

describe("the examples", () => {
  test("it opens solved, with the network, the heat map and the curve", async () => {
    const problem = await shownProblem();
    await expectOptimum(bruteForce(problem));
    expect(await page.locator("#exact dd").allTextContents()).toEqual(Array.from(solve(problem).solution, String));
    await expect.poll(() => page.locator("#network img").evaluate((image) => image.naturalWidth), soon).toBeTruthy();
    const plot = await page.locator(".plot svg").textContent();
    expect(plot).toContain(`optimum −${-solve(problem).cost}`);
    expect(plot.match(/certified τ ([\d.]+)/)[1] / certifiedTau(problem)).toBeCloseTo(1.005, 2);
  });

  test("the slider drives the heat map and the answer, by keyboard", async () => {
    const problem = await shownProblem();
    for (const key of ["Home", "PageUp", "ArrowRight", "End"]) {
      await control("τ, on a logarithmic scale").press(key);
      await settled(page);
      const tau = Number(await control("τ").inputValue());
      expect(await shown("#finite-cost")).toBe(solve(problem, { tau }).cost);
      // The top row of the canvas is the value 1, and its opacity the probability.
      const pixels = await page.locator("canvas").evaluate((canvas) => {
        const copy = new OffscreenCanvas(canvas.width, 1).getContext("2d");
        copy.drawImage(canvas, 0, 0);
        return [...copy.getImageData(0, 0, canvas.width, 1).data];
      });
      for (const [variable, [, one]] of marginals(problem, { tau }).marginals.entries())
        expect(pixels[4 * variable + 3] / 255).toBeCloseTo(one, 2);
    }
    expect(await control("τ").inputValue()).toBe("100");
  });

  test("downloads are what the command prints", async () => {
    await type("τ", 0.3);
    for (const [name, ...words] of [
      ["optimum.json", "solve", "--json"],
      ["optimum.csv", "solve", "--csv"],
      ["count.json", "count", "--json"],
      ["solution-at-tau.json", "solve", "--json", "--tau", "0.3"],
    ])
      expect(await download(name)).toBe(command(...words, "problem.json").stdout);
    // The last digit of exp differs between versions of V8.
    const rounded = (text) => text.replace(/\d+\.\d+/g, (number) => Number(number).toFixed(10));
    expect(rounded(await download("marginals.csv"))).toBe(
      rounded(command("marginals", "problem.json", "--csv", "--tau", "0.3").stdout),
    );
  });

  test("the form, the method and the arithmetic switch, and decimals load only then", async () => {
    const problem = await shownProblem();
    await choose("Form", "Bilocal gates (T)");
    expect(await download("network.svg")).toMatch(/^<svg.*Bilocal/s);
    await choose("Method", "Explicit equation");
    expect(await download("network.svg")).toContain("Ω");
    expect(await shown("#finite-cost")).toBe(solve(problem, { tau: 0.3, method: "equation" }).cost);

    await choose("Method", "Reuse");
    await choose("Arithmetic", "Doubles");
    await type("τ", 1000);
    const flags = ["--tau", "1000", "--method", "reuse", "--arithmetic", "float"];
    expect(await failure("#finite")).toBe(complaint("solve", "problem.json", ...flags));
    expect(await page.locator("#finite-cost").count()).toBe(0);
    expect(await page.locator("#log-z").textContent()).toContain("τ = 1000");

    expect(requests.join()).not.toContain("decimals");
    await choose("Arithmetic", "Decimals");
    expect(requests.join()).toContain("decimals");
    expect(await shown("#finite-cost")).toBe(solve(problem).cost);
  });

  test("the Humbucker warns of ties", async () => {
    await example("Ties and the Humbucker");
    const optimum = bruteForce(await shownProblem());
    await expectOptimum(optimum);
    expect(await page.locator("#finite .note").textContent()).toContain(`degenerate, with ${optimum.count} optima`);
    await control("Humbucker").uncheck();
    await settled(page);
    expect(await shown("#finite-cost")).toBe(optimum.cost);
  });

  test.each([
    ["furnace", /^From τ = [\d.]+ on/],
    ["spin glass", /^No certified τ: .*needs a chain/],
    ["knapsack", /^No certified τ: .*without constraints/],
  ])("the %s is solved", async (name, certified) => {
    await example(name);
    await expectOptimum(count(await shownProblem()));
    expect(await page.locator(".failure").count()).toBe(0);
    expect(await page.locator("#certified").textContent()).toMatch(certified);
  });
});

describe("editing", () => {
  test("a weight changes the answer, and a slip changes nothing", async () => {
    await example("knapsack");
    const before = await shown("#cost");
    await page.getByText("Edit the weights").click();
    await type("Weight of kayak", 100);
    const problem = await shownProblem();
    await expectOptimum(bruteForce(problem));
    expect(await shown("#cost")).toBeGreaterThan(100);
    await type("Weight of kayak", "lots");
    expect(await page.locator(".weights [role=alert]").textContent()).toContain("still 100");
    await button("Undo all edits").click();
    await settled(page);
    expect([await shown("#cost"), await control("Weight of kayak").inputValue()]).toEqual([before, "33"]);
  });

  test("what is typed the moment that a field appears is kept", async () => {
    await page.getByText("Edit the weights").click();
    await control("Weight of kayak").waitFor({ state: "detached" });
    await page.evaluate(() => {
      const observer = new MutationObserver(() => {
        const field = document.querySelector('[aria-label="Weight of kayak"]');
        if (!field) return;
        observer.disconnect();
        field.value = "77";
        field.dispatchEvent(new Event("input"));
      });
      observer.observe(document.body, { childList: true, subtree: true });
    });
    await page.getByText("Edit the weights").click();
    await control("Weight of kayak").waitFor();
    // Preact runs its deferred effects after the next frame.
    for (let frame = 0; frame < 5; frame++) await page.evaluate(() => new Promise(requestAnimationFrame));
    expect(await control("Weight of kayak").inputValue()).toBe("77");
  });

  test("broken JSON stays to be mended, and labels stay text", async () => {
    await page.getByText("Edit as JSON").click();
    await expect.poll(() => control("The problem as JSON").inputValue(), soon).toContain("kayak");
    const broken = '{"type": "qubo", "n": 1, "labels": ["<b>bold</b>"], "terms": [[0, 0, -2]]';
    await control("The problem as JSON").fill(broken);
    await button("Solve this JSON").click();
    expect(await failure("main")).toContain("broken JSON");
    expect(await page.locator("#cost").count()).toBe(0);
    expect(await control("The problem as JSON").inputValue()).toBe(broken);
    await control("The problem as JSON").fill(`${broken}}`);
    await button("Solve this JSON").click();
    await settled(page);
    expect(await page.locator("#exact dt").textContent()).toBe("<b>bold</b>");
    expect(await shown("#cost")).toBe(-2);
    await page.getByText("Edit as JSON").click();
  });
});

describe("files", () => {
  test("a dropped file that is ambiguous is refused as by the command, until its format is chosen", async () => {
    const text = "4 5\n1 2 1\n2 3 1\n3 4 1\n1 4 1\n1 3 2\n";
    writeFileSync(join(folder, "edges.txt"), text);
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "edges.txt"));
      return transfer;
    }, text);
    await page.dispatchEvent("main", "drop", { dataTransfer });
    await opened("edges.txt");
    expect(await failure("main")).toBe(complaint("solve", "edges.txt"));
    await choose("Format --format", "maxcut: a graph as Gset and rudy write it, whose cut is maximised");
    await expectOptimum(JSON.parse(command("count", "edges.txt", "--format", "maxcut", "--json").stdout));
  });

  test("a gzipped matrix shows the reader's notes, and follows the options", async () => {
    await pick({ "matrix.csv.gz": gzipSync("a,b\n1,-3\n-3,1\n") });
    expect(await page.locator("#problem .note").textContent()).toBe(command("solve", "matrix.csv.gz").stderr.trim());
    expect(await shown("#cost")).toBe(-4);
    await page.getByLabel("Count pairs once").check();
    await settled(page);
    expect(await shown("#cost")).toBe(-1);
  });

  test("evidence is applied to its model", async () => {
    await pick({ "model.uai": "MARKOV\n1\n2\n1\n1 0\n2\n1 3\n", "model.uai.evid": "1 0 0\n" });
    expect(await shown("#cost")).toBe(0);
    await button("Remove the evidence").click();
    await settled(page);
    expect(await shown("#cost")).toBeCloseTo(Math.log(3));
  });

  test("answers and downloads have the file's own names and values", async () => {
    const bif = "variable rain { type discrete [ 2 ] { dry, wet }; }\nprobability ( rain ) { table 0.25, 0.75; }\n";
    const lp = "Minimize\n x\nBounds\n -2 <= x <= 3\nGeneral\n x\nEnd\n";
    for (const [name, text, value] of [
      ["rain.bif", bif, "wet"],
      ["low.lp", lp, "−2"],
    ]) {
      await pick({ [name]: text });
      expect(await page.locator("#exact dl dd").last().textContent()).toBe(value);
      expect(await download("optimum.json")).toBe(command("solve", name, "--json").stdout);
    }
  });

  test("a graph is answered once its objective is chosen", async () => {
    await pick({ "path.col": "p edge 3 2\ne 1 2\ne 2 3\n" });
    await page.getByText("say what to find in it").first().waitFor();
    await choose("What to find in a graph --objective", "independent-set");
    expect(await shown("#cost")).toBe(2);
  });

  test("the upper bound of a .wcsp holds for the total", async () => {
    const wcsp = (bound) => `sum 2 2 2 ${bound}\n2 2\n1 0 3 1\n1 4\n1 1 3 1\n1 4\n`;
    await pick({ "over.wcsp": wcsp(6) });
    for (const panel of ["#exact", "#marginals"]) expect(await failure(panel)).toBe(complaint("solve", "over.wcsp"));
    expect(await failure("#finite")).toBe(complaint("solve", "over.wcsp", "--tau", "1"));
    await pick({ "under.wcsp": wcsp(7) });
    expect(await shown("#cost")).toBe(6);
    expect(command("marginals", "under.wcsp", "--tau", "1").stderr).toContain(
      await page.locator("#marginals .note").textContent(),
    );
    await download("problem.json");
    await page.getByText("cannot hold the upper bound").waitFor();
  });

  test("a problem that is too wide to weigh is refused, and still drawn", async () => {
    await page.getByText("Limits", { exact: true }).click();
    await choose("Estimated time --time-limit", "10 seconds");
    await pick({ "dense.csv": "1,1,1,1\n".repeat(4) });
    await type("Values per variable --dimension", 1000);
    for (const panel of ["#marginals", "#curve", "#finite"])
      expect(await failure(panel)).toMatch(/has width.*the time limit is 10 s.\nRaise --time-limit under Limits/);
    expect(await page.locator("#network img").count()).toBe(1);
    await pick({ "small.csv": "-1" });
    await choose("Estimated time --time-limit", "No limit");
  });

  test("a wide problem gets its best solution, a bound and a plot of both", async () => {
    const edges = Array.from(
      { length: 3000 },
      (_, at) => `${at % 300} ${(at % 300) + 1 + ((at * at) % 97)} ${at % 3 ? 1 : -1}`,
    );
    await choose("Estimated time --time-limit", "10 seconds");
    const picking = pick({ "wide.coo": `# vartype=SPIN\n${edges.join("\n")}` });
    await page.locator("#search svg path").first().waitFor({ state: "attached" });
    expect(await page.locator("#cost").count()).toBe(0);
    await picking;
    expect(await shown("#bound")).toBeLessThan(await shown("#cost"));
    expect(await page.locator("#exact .figures").innerText()).toMatch(/not proven optimal.*a gap of/s);
    await button("Search for 30 s").click();
    await page.locator("#exact progress").waitFor();
    await pick({ "small.csv": "-1" });
    await choose("Estimated time --time-limit", "No limit");
  });

  test("a huge count is shortened on the page, and whole in its file", async () => {
    await pick({ "free.json": '{"type": "qubo", "n": 2000, "terms": []}' });
    expect(await page.locator("#optima").textContent()).toBe("about 1.148 × 10⁶⁰²");
    expect(JSON.parse(await download("count.json")).count).toBe(String(2n ** 2000n));
  });
});

describe("100,000 variables", () => {
  const problem = randomChain({ type: "ising", n: 100_000, seed: 3 });

  test("are generated and solved, with no node for each", async () => {
    await page.getByRole("radio", { name: "Random" }).check();
    await choose("Kind", "Ising chain");
    await control("Variables").fill("100000");
    await type("Seed", 3);
    const { cost, solution } = solve(problem);
    expect(await shown("#cost")).toBe(cost);
    expect(JSON.parse(await download("optimum.json")).solution).toEqual([...solution]);
    await control("All variables").check();
    for (let press = 0; press < 10; press++) await control("τ, on a logarithmic scale").press("ArrowRight");
    await settled(page);
    const tau = Number(await control("τ").inputValue());
    expect(await shown("#finite-cost")).toBe(solve(problem, { tau }).cost);
    expect(await page.locator("#log-z").textContent()).toContain(`τ = ${tau},`);
    expect(await page.locator("body *").count()).toBeLessThan(1500);
  });

  test("long work shows progress, and cancelling ends its workers but keeps the problem", async () => {
    await control("Method").selectOption({ label: "Recompute" });
    await page.locator("#finite progress[value]").waitFor();
    await page.locator("#curve progress").waitFor();
    const before = page.workers().length;
    await page.locator("#finite").getByRole("button", { name: "Cancel" }).press("Enter");
    await expect.poll(() => page.workers().length, soon).toBe(before - 2);
    expect(await page.locator("#finite-cost").count()).toBe(0);
    // The same button has the focus, and now runs the work again.
    await page.keyboard.press("Enter");
    await page.locator("#finite progress[value]").waitFor();
    await choose("Method", "Backtrack");
    const tau = Number(await control("τ").inputValue());
    expect(await shown("#finite-cost")).toBe(solve(problem, { tau }).cost);
  });
});

test("on a dark phone nothing scrolls sideways, and the keyboard reaches every control", async () => {
  const phone = await openPage(browser, server.address, { viewport: { width: 360, height: 740 }, colorScheme: "dark" });
  for (const summary of await phone.page.locator("summary").all()) await summary.press("Enter");
  await phone.page.getByRole("button", { name: "furnace" }).press("Enter");
  await settled(phone.page);
  expect(await phone.page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

  await phone.page.getByRole("link", { name: "Skip to the results" }).focus();
  const stops = "button:enabled, select, textarea, summary, input:not([type=radio]), input:checked";
  const controls = await phone.page.locator(stops).filter({ visible: true }).count();
  await phone.page.evaluate(() => {
    window.reached = new Set();
    addEventListener("focusin", ({ target }) => window.reached.add(target));
  });
  for (let press = 0; press < controls; press++) await phone.page.keyboard.press("Tab");
  expect(await phone.page.evaluate(() => window.reached.size)).toBe(controls);
  expect(phone.faults).toEqual([]);
});

describe("the server", () => {
  test("lets only the workers compile code", async () => {
    const policy = await page.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
    expect(policy).toMatch(/^default-src 'none'; script-src 'self';/);
    const { headers } = await fetch(`${server.address}worker/main.js`);
    expect(headers.get("content-security-policy")).toBe("default-src 'none'; script-src 'self' 'unsafe-eval'");
  });

  test("moves on from a busy port, and refuses a wrong one", async () => {
    const second = await startServer("--port", new URL(server.address).port);
    try {
      expect(second.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
      expect(second.address).not.toBe(server.address);
      expect((await fetch(second.address)).status).toBe(200);
    } finally {
      second.stop();
    }
    await expect(startServer("--port", "high")).rejects.toThrow(/exit code 2: playground: --port: expected/);
  });
});
