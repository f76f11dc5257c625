// A user's program, written against release 0.1.0 (commit bcdc01d). It is NEVER edited to follow a change: if it stops
// compiling or running, the change is a break. Its argument is the path of the command.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as C from "melocoton/cluster";
import * as K from "melocoton/core";
import { threads } from "melocoton/core/node";
import * as F from "melocoton/formats";
import * as N from "melocoton/networks";
import * as S from "melocoton/solver";
import { decimals } from "melocoton/solver/decimals";

const same = (actual: unknown, expected: unknown): void => assert.deepEqual(actual, expected);
const near = (a: number, b: number): void => assert.ok(Math.abs(a - b) < 1e-9, `${a} is not ${b}`);
const list = <T>(values: ArrayLike<T>): T[] => Array.from(values);
const text = (pieces: Iterable<string>): string => [...pieces].join("");

// Core: einsum and semirings.
const a: K.Nested<number> = [[0, 2], [5, 1]];
const dense: K.DenseTensor = a;
const product: K.Result = K.einsum("ij,jk->ik", [dense, dense]);
const data: Float64Array = product.data;
same([product.shape, list(data), K.toNested<number>(product)], [[2, 2], [10, 2, 5, 11], [[10, 2], [5, 11]]]);
same(K.toNested<number>(K.einsum("ij,jk", [a, a], { semiring: K.minPlus })), [[0, 2], [5, 2]]);
const labels: K.LabelLists = { inputs: [[0, "j"], ["j", 0]], output: [] };
same(K.einsum(labels, [a, product], { semiring: K.real }).get(), 31);
near(K.einsum("i->", [new Float64Array([0, 0])], { semiring: K.log }).get(), Math.LN2);
const i: K.Complex = { re: 0, im: 1 };
near(K.einsum("i,i", [[i], [i]], { semiring: K.complex }).get().re, -1);
const counted: K.Counted = K.einsum("i->", [[K.counting.one, K.counting.one]], { semiring: K.counting }).get();
same(counted, { cost: 0, count: 2n });
const matrixLike: K.MatrixLike = { toArray: () => [1, 2], size: () => [2] };
same(K.einsum("i->", [matrixLike]).get(), 3);
const compiled: K.CompiledEinsum = K.compileEinsum("...ij,...j->...i", [[2, 2], [3, 2]]);
same([compiled([a, [[1, 0], [0, 1], [1, 1]]]).get(2, 1), compiled.plan.version], [6, 1]);
const ways: K.Semiring<bigint> = { name: "ways", zero: 0n, one: 1n, add: (x, y) => x + y, multiply: (x, y) => x * y, fromCost: () => 1n };
same([K.real.add(2, 3), K.real.multiply(2, 3), K.minPlus.zero, K.minPlus.fromCost?.(4), K.log.fromWeight?.(1)], [5, 6, Infinity, 4, 0]);

// Core: networks, logical tensors, plans and chains.
const holds: K.Holds = "costs";
const edge = (x: K.Index, y: K.Index): K.Node => ({ tensor: [[1, 0], [0, 1]], indices: [x, y], holds, name: "edge" });
const triangle: K.Network = { nodes: [edge("a", "b"), edge("b", "c"), edge("c", "a")] };
same(K.contract({ nodes: [{ tensor: [1, 1, 2], indices: [0], holds }] }, { semiring: K.counting }).get(), { cost: 1, count: 2n });
const search: K.SearchOptions = { seed: 1, seconds: 0.01 };
const planOptions: K.PlanOptions = { ...search, memory: 1e6, semiring: K.minPlus };
const plan: K.Plan = JSON.parse(JSON.stringify(K.plan(triangle, planOptions)));
same([plan.version, plan.path.length, plan.sliced, plan.slices], [1, 2, [], 1]);
assert.ok([plan.log2Cost, plan.log2Size, plan.bytes, plan.seconds].every(Number.isFinite) && K.describePlan(plan).length > 0);
const byHand: K.Plan = { version: 1, path: [[0, 2], [3, 1]], sliced: ["b"], slices: 2, log2Cost: 0, log2Size: 0, bytes: 0, seconds: 0 };
const phases = new Set<K.Progress["phase"]>();
const run: K.RunOptions = { onProgress: ({ phase }: K.Progress) => void phases.add(phase), signal: new AbortController().signal };
const limits: K.Limits = { memory: 1e8, timeLimit: 100 };
for (const given of [plan, byHand]) {
  const options: K.ContractOptions = { ...run, ...limits, semiring: K.minPlus, plan: given };
  same(K.contract(triangle, options).get(), 1);
}
const executor: K.Executor = threads(2);
const shared: K.AsyncOptions = { executor };
same([typeof executor.description, (await K.contractAsync(triangle, { ...shared, semiring: K.minPlus })).get()], ["string", 1]);
same(K.toNested<number>(K.contract({ ...triangle, output: ["a"] }, { semiring: K.minPlus })), [1, 1]);
const bestOptions: K.BestAssignmentOptions = limits;
const best: K.BestAssignment<Map<K.Index, number>> | undefined = K.bestAssignment(triangle, bestOptions);
same([best?.cost, [...(best?.values.keys() ?? [])].sort()], [1, ["a", "b", "c"]]);
const scaled: K.ScaledResult = K.contractScaled({ nodes: [1, 2, 3].map(() => ({ tensor: [2 ** 1000], indices: ["i"] })) });
near(Math.log2(scaled.tensor.get()) + scaled.exponent, 3000);
const shift: K.Rule<"i" | "j" | "k"> = (at: K.Position<"i" | "j" | "k">) => (7 * at.i) % 1e4;
const definition: K.LogicalDefinition<"i" | "j" | "k"> = { shape: { i: 1e4, j: 1e4, k: 1e4 }, rules: { j: shift, k: "i" }, value: (at) => at.i };
const scatter: K.LogicalTensor = K.logical(definition);
const operand: K.Tensor = scatter;
same([scatter.kind, scatter.axes, scatter.shape, K.einsum("ijk->", [operand]).get()], ["logical", ["i", "j", "k"], [1e4, 1e4, 1e4], 49995000]);
const copy = K.logical({ shape: { i: 2, j: 2 }, rules: { j: "i" } });
same(K.contract(K.simplify({ nodes: [{ tensor: copy, indices: [0, 1] }, { tensor: a, indices: [0, 1] }] })).get(), 1);
const tables: K.TableChainInput = { dims: [2, 2], unary: [0, 1, 0, 1], pairwise: [5, 0, 3, 4] };
const quadratic: K.QuadraticChainInput = { dims: [3, 4], diagonal: [1, 1], linear: [-2, -3], coupling: [-1] };
const packed: K.Chain = K.tableChain(tables);
const dims: K.Dims = packed.dims;
const values: K.Values | undefined = K.bestAssignment(packed)?.values;
same([packed.length, typeof dims === "number" ? dims : dims[0], list(values ?? [])], [2, 2, [0, 1]]);
same(K.contract(K.quadraticChain(quadratic), { semiring: K.minPlus }).get(), -6);
assert.throws(() => K.einsum("ij,jk", [a]), K.InputError);
same(new K.LimitError("too much", "memory").option, "memory");
for (const error of [new K.InputError(""), new K.LimitError(""), new S.InfeasibleError(), new S.ArithmeticError(""), new C.ClusterError("")])
  assert.ok(error instanceof K.MelocotonError && error instanceof Error && error.name === error.constructor.name);

// Problems.
const constraint: N.Constraint = { terms: [[0, 1], [1, 1], [2, 1]], min: -1 };
const names: N.Label[] = ["a", "b", "c"];
const common: N.ProblemOptions = { labels: names, constraints: [constraint], offset: 0, sense: "min" };
const spinDefinition: N.ProblemDefinition = { ...common, version: 1, type: "ising", n: 3, terms: [[0, 1, 1], [1, 2, 1], [0, 2, 1]] };
const spins: N.Problem = N.createProblem(spinDefinition);
const type: N.ProblemType = spins.type;
same([type, spins.n, spins.dims, spins.offset, spins.sense, spins.labels, spins.constraints?.length], ["ising", 3, 2, 0, "min", names, 1]);
const qudoInput: N.ChainQudoInput = { dims: [3, 4], diagonal: [1, 1], linear: [-2, -3], coupling: [-1] };
const quboInput: N.ChainQuboInput = { diagonal: [-1, -2, -1], coupling: new Float64Array([3, 0.5]) };
const isingInput: N.ChainIsingInput = { field: [1, 0], coupling: [-2], sense: "max", offset: 1 };
const tensorInput: N.ChainTensorQudoInput = tables;
const table: N.TableDefinition = { vars: [0, 1], costs: [3, 1, null, 2] };
const [qudo, qubo] = [N.chainQudo(qudoInput), N.chainQubo(quboInput)];
const optimal: [N.Problem, number, number[]][] = [
  [qudo, -6, [2, 2]],
  [qubo, -2.5, [0, 1, 1]],
  [N.chainIsing(isingInput), 4, [1, -1]],
  [N.chainTensorQudo(tensorInput), 1, [0, 1]],
  [N.createProblem({ type: "qubo", n: 2, terms: [[0, 0, -1], [0, 1, 2]] }), -1, [1, 0]],
  [N.createProblem({ type: "qudo", dims: [3], terms: [[0, 0, 1]], linear: [-4] }), -4, [2]],
  [N.createProblem({ type: "tensor-qudo", dims: [2, 2], tables: [table] }), 1, [0, 1]],
  [N.createProblem({ type: "hobo", n: 3, terms: [[2, 1], [0, 1, 2, -2.5]] }), -1.5, [1, 1, 1]],
];
for (const [problem, cost, solution] of optimal) {
  const found: S.SolveResult = S.solve(problem);
  same([found.cost, found.optimal, N.evaluate(problem, found.solution), N.evaluate(problem, solution)], [cost, true, cost, cost]);
  same(S.solve(F.readProblem(text(F.writeProblem(problem))).problem).cost, cost);
}
assert.ok(S.solve(qubo).solution instanceof Int8Array && S.solve(qudo).solution instanceof Int32Array);
const square = N.chainQudo({ ...qudoInput, dims: [4, 4] });
const rewritten: [N.Problem, N.Transformed][] = [[square, N.qudoToQubo(square)], [qubo, N.quboToIsing(qubo)], [optimal[2][0], N.isingToQubo(optimal[2][0])]];
for (const [original, { problem, decode }] of rewritten) same(N.evaluate(original, decode(S.solve(problem).solution)), S.solve(original).cost);
const random: N.RandomChainOptions = { type: "qudo", n: 600, dimension: 300, seed: 1, normalize: false };
same((await S.solveAsync(N.randomChain(random), { tau: 1, executor })).solution.length, 600);

// The paper's networks.
for (const form of ["bilocal", "mpo", "reduced"] satisfies N.Form[]) {
  const closed: N.ChainNetworkOptions = { form, open: [] };
  same(K.contract(N.chainNetwork(qudo, closed), { semiring: K.minPlus }).get(), -6);
  const equation: N.EquationNetworkOptions = { form, variable: 1, bit: 0 };
  assert.ok(K.contract(N.equationNetwork(qubo, equation), { semiring: N.atTau(K.real, 20) }).get() > 0);
}
same(K.contract(N.reducedChain(qudo), { semiring: K.minPlus }).get(), -6);
const open: N.ProblemNetworkOptions = { open: ["a"] };
same(K.toNested<number>(K.contract(N.problemNetwork(spins, open), { semiring: K.minPlus })), [-1, -1]);
same(K.contract({ nodes: [N.plusNode(4, "x"), N.bitNode(4, 0, "x"), N.plusNode(2, "y"), N.minusNode("y")] }).get(), 0);
const least = (...nodes: K.Node[]): number => K.contract({ nodes }, { semiring: K.minPlus }).get();
same(least(N.tNode(qudo, 0, ["i", "j", "mu", "nu"])), -6);
same(least(N.sNode(qudo, 0, ["i", "mu", "bond"]), N.sNode(qudo, 1, ["k", "bond", "nu"])), -6);
same(least(N.zNode(qudo, 0, ["i", "a"]), N.zNode(qudo, 1, ["a", "b"])), -6);
same(least(N.vNode(qudo, 1, 1, ["b", "c"])), -4);

// Formulations.
const demand = [1, 3, 3, 3, 3, 0, 2];
const staff: N.Variable<number>[] = N.variables("day", demand.length, 4);
const restDefinition: N.LayerDefinition<{ run: number; closed: boolean }, number> = {
  name: "rest",
  over: staff,
  start: { run: 0, closed: false },
  step: ({ run, closed }, today): N.Transition<{ run: number; closed: boolean }> | undefined =>
    today === 3 && run === 2 ? undefined : { signal: { run: today === 3 ? run + 1 : 0, closed: closed || today === 0 } },
  end: ({ closed }) => closed,
  key: ({ run, closed }) => `${run} ${closed}`,
  maxSignals: 100,
};
const costs: N.Layer = N.layer({
  name: "S",
  over: staff,
  start: 0,
  step: (yesterday, today, day) => ({ signal: today, cost: 3 * Math.abs(demand[day] - today) + Math.abs(today - yesterday) }),
});
const rotaDefinition: N.FormulationDefinition = { variables: staff, layers: [costs, N.layer(restDefinition)], offset: 0, sense: "min" };
const rota: N.Formulation = N.formulate(rotaDefinition);
const report: N.LayerReport = rota.signals[1];
same([costs.name, report.name, report.signalSizes, rota.variables.length], ["S", "rest", [3, 5, 6, 6, 6, 6], 7]);
same([S.solve(rota).cost, S.count(rota).count], [13, 2n]);
same(K.contract(N.problemNetwork(rota) as unknown as K.Network<bigint>, { semiring: ways }).get(), 13471n);
const disagreement: N.Disagreement | undefined = N.checkFormulation(rota, () => undefined);
same([disagreement?.expected, typeof disagreement?.actual, typeof disagreement?.message], [undefined, "number", "string"]);
const colours = N.variables("c", 3, ["red", "green"]);
const equal = N.variable("equal", [true, false]);
const digits = N.variables("d", 2, [1, 2, 3]);
const bounds: N.Bounds = { min: 5, max: 5 };
const mixed = N.formulate({
  variables: [...colours, equal, ...digits],
  layers: [
    N.ownCosts(colours, (colour, position) => (colour === "red" ? position + 1 : 0)),
    N.neighborCosts(colours, (previous, colour) => (previous === colour ? 1 : 0)),
    N.countingFilter(colours, "red", { min: 1 }),
    N.forbiddenPatterns(colours, [["green", "red"]]),
    N.gate([colours[0], colours[1]], [equal], (x, y) => [x === y]),
    N.linearConstraint(digits, [1, 1], bounds),
    N.jointCosts([equal, digits[0]], (...[isEqual, digit]: N.ValuesOf<[typeof equal, (typeof digits)[0]]>) => (isEqual ? 9 : digit)),
    N.tensorLayer(K.logical({ shape: { d: 3 }, value: () => 1 }), [digits[1]], "constant"),
  ],
});
const read: N.Reader = mixed.read(S.solve(mixed).solution);
const isEqual: boolean = read(equal);
const painted: ("red" | "green")[] = read(colours);
same([S.solve(mixed).cost, isEqual, painted, read(digits)], [5, false, ["red", "green", "green"], [2, 3]]);
// A formulation's solution and `fix` hold positions among the values.
same(list(S.solve(mixed, { fix: { d0: 2 } }).solution), [0, 1, 1, 1, 2, 1]);

// Questions.
const planned: S.PlanProblemOptions = { form: "network", seed: 1, seconds: 0.01, memory: 1e8 };
const problemPlan: S.ProblemPlan = S.planProblem(spins, planned);
same([problemPlan.form, S.planProblem(qudo).form], ["network", "chain"]);
const asked: S.QuestionOptions = { ...limits, ...run, plan: problemPlan, seed: 2 };
const tally: S.Count = S.count(spins, asked);
same([tally.cost, tally.count, (await S.countAsync(spins, shared)).count], [-1, 6n, 6n]);
const only: S.Solution[] = [...S.optima(spins, { ...asked, fix: { a: 1, b: 1 } })];
same(only.map(({ solution }) => list(solution)), [[1, 1, -1]]);
let listed = 0;
for await (const { cost } of S.optimaAsync(spins)) listed -= cost;
same(listed, 6);
const few: S.TopOptions = { ...asked, k: 8 };
for (const found of [S.top(spins, few), await S.topAsync(spins, few)]) same(found.map(({ cost }) => cost), [-1, -1, -1, -1, -1, -1, 3]);
const drawn: S.SampleOptions = { n: 5, seed: 1 };
for (const found of [S.sample(spins, drawn), await S.sampleAsync(spins, { ...drawn, tau: 50 })]) same(found.map(({ cost }) => cost), [-1, -1, -1, -1, -1]);
const warm: S.MarginalsOptions = { tau: 0.5 };
const total = 6 * Math.exp(0.5) + Math.exp(-1.5);
const shares: S.Marginals[] = [S.marginals(spins, warm), await S.marginalsAsync(spins, warm)];
for (const value of [S.logZ(spins, warm), await S.logZAsync(spins, warm), ...shares.map(({ logZ }) => logZ)]) near(value, Math.log(total));
for (const { marginals } of shares) near(marginals[0][0], (3 * Math.exp(0.5)) / total);
const enough = S.certifiedTau(qubo);
same(await S.certifiedTauAsync(qubo), enough);
const precise: S.Arithmetic = decimals(30);
for (const method of ["recompute", "reuse", "backtrack", "equation"] satisfies S.Method[])
  for (const arithmetic of ["log", "float", precise] as const) same(S.solve(qubo, { tau: enough + 1, method, arithmetic }).cost, -2.5);
const aids: S.SolveOptions[] = [{ rescale: true }, { normalize: true }, { plusScaling: true }, { schedule: true }];
for (const aid of aids) same(S.solve(qubo, { tau: 60, method: "recompute", arithmetic: "float", ...aid }).cost, -2.5);
same(S.solve(qubo, { tau: 20, method: "reuse", arithmetic: "float", humbucker: true, jitter: 0.01 }).cost, -2.5);
const traced = S.solve(qubo, { tau: 1, method: "reuse", trace: true });
const trace: S.Trace | undefined = traced.trace;
const weights: S.TraceValue[][] | undefined = trace?.P;
const undetermined: readonly S.Bit[] = traced.undetermined ?? [];
const notes: readonly string[] = traced.notes;
same([trace?.scale, weights?.length, undetermined, Array.isArray(notes)], ["log", 3, [], true]);
assert.throws(() => S.solve(spins, { fix: { a: -1, b: -1, c: -1 } }), S.InfeasibleError);
assert.throws(() => S.solve(qubo, { tau: 1e4, method: "reuse", arithmetic: "float" }), S.ArithmeticError);
await assert.rejects(S.solveAsync(qubo, { signal: AbortSignal.abort() }));
// @ts-expect-error There is no such method.
assert.throws(() => S.solve(qubo, { tau: 1, method: "guess" }), K.InputError);

// Files.
const edges = "2 3\n1 1 -3\n2 2 -3\n1 2 1\n";
const files: [string, F.ReadOptions, F.ReadFormat, number][] = [
  ["a,b\n-1,2\n2,-3\n", {}, "matrix", -3],
  ["-1 -1\n-1 0\n", { countOnce: true }, "matrix", -2],
  ["1 -2\n0 0\n", { dimension: 3, maximize: true }, "matrix", 4],
  ["0 0 -5\n0 -1 0\n0 0 0\n", { chainOnly: true, format: "matrix", header: false }, "matrix", -1],
  ['{"w_matrix":{"(0, 0)":1,"(0, 1)":-2,"(1, 2)":1},"d_vector":[0,0.5,-1]}', { dimension: 3 }, "qudo", -3],
  ['{"(0, 0, 1, 1)":2,"(0, 1, 1, 2)":-5}', {}, "tensor-qudo", -3],
  ["p qubo 0 3 2 2\n0 0 -1\n2 2 -2\n0 1 3\n1 2 -1.5\n", {}, "qubo", -3.5],
  ["0 0 0.5\n0 5 -1\n", { spin: true }, "coo", -1.5],
  ["0 0 0.5\n0 5 -1\n", { binary: true }, "coo", -0.5],
  ["3 3\n1 2 2\n2 3 1\n3 1 -4\n", { format: "maxcut" }, "maxcut", 3],
  [edges, { name: "pair.qpbo" }, "qpbo", -4],
  [edges, { name: "pair.sparse" }, "biqmac", -4],
  [`2\n${edges}1 1\n1 1 7\n`, { problem: 2 }, "orlib", 7],
  ["demo 2 3 2 10\n2 3\n1 0 0 1\n0 4\n2 0 1 2 2\n1 0 10\n1 2 1\n", {}, "wcsp", 1],
  ["MARKOV\n2\n2 3\n1\n2 0 1\n6\n1 2 0 4 1 2\n", { evidence: "1 0 0" }, "uai", Math.LN2],
];
for (const [content, options, format, cost] of files)
  for (const given of [content, gzipSync(content)]) {
    const result: F.ReadResult = F.readProblem(given, options);
    same([result.format, Array.isArray(result.notes)], [format, true]);
    near(S.solve(result.problem).cost, cost);
  }
same(F.readProblem("t 1 2 2 7 2 1 0 3 0 1 0 4 0").upperBound, 7);
for (const format of ["json", "qubo", "coo", "bqm", "wcsp"] satisfies F.WriteFormat[]) {
  const options: F.WriteOptions = { format, adapt: true, upperBound: undefined, onNote: (note: string) => assert.ok(note) };
  same(list(S.solve(F.readProblem(text(F.writeProblem(qubo, options))).problem).solution), [0, 1, 1]);
}
const answers: F.CsvResult[] = [only[0], only, { marginals: [[1, 0], [0, 1], [1, 0]] }];
same(answers.map((answer) => text(F.writeCsv(spins, answer)).split(/\r?\n/).slice(0, 2)), [
  ["variable,value", '"a",1'],
  ['cost,"a","b","c"', "-1,1,1,-1"],
  ["variable,value,probability", '"a",-1,1'],
]);
const shape = '{"einsum": {"ixs": [[1, 2], [2, 3]], "iy": [1, 3]}, "size": {"1": 4, "2": 8, "3": 2}}';
same(K.plan(F.readNetworkShape(shape)).log2Cost, 6);
const pictures: [N.Problem | K.Network, F.DrawOptions][] = [[qudo, { form: "mpo", limit: 5 }], [qubo, { form: "reduced", variable: 1, bit: 0 }], [rota, { form: "layers" }], [triangle, {}]];
for (const [subject, options] of pictures) assert.match(await F.draw(subject, options), /<svg/);
same(typeof createRequire(import.meta.url)("melocoton/formats/problem.schema.json"), "object");

// The cluster, as far as it goes without a server.
const clusterOptions: C.ClusterOptions = { password: "secret", patience: 1, onNote: () => {} };
const serveOptions: C.ServeOptions = { threads: 1, memory: 1e8, password: "secret", signal: run.signal, onNote: () => {} };
const remote: (url: string, options?: C.ClusterOptions) => K.Executor = C.cluster;
assert.throws(() => remote("no address", clusterOptions), K.MelocotonError);
await assert.rejects(async () => await C.serve("no address", serveOptions), K.MelocotonError);

// The command.
const folder = mkdtempSync(join(tmpdir(), "melocoton-release-"));
function command(line: string, status = 0, input = ""): string {
  const done = spawnSync(process.execPath, [process.argv[2], ...line.split(" ")], { cwd: folder, input, encoding: "utf8" });
  assert.equal(done.status, status, `${line}: ${done.stderr}`);
  return done.stdout;
}
const json = (line: string, status = 0, input = "") => JSON.parse(command(`${line} --json`, status, input));
try {
  writeFileSync(join(folder, "s.json"), JSON.stringify(spinDefinition));
  writeFileSync(join(folder, "q.json"), text(F.writeProblem(qubo)));
  const one = json("solve s.json --fix a=1,b=1 --memory 64M --time-limit none --threads 2 --seed 3 --full");
  same([one.cost, one.solution, one.optimal, one.labels, one.notes], [-1, [1, 1, -1], true, names, []]);
  const all = json("solve s.json --all --limit 4");
  same([all.optima.length, all.complete], [4, false]);
  writeFileSync(join(folder, "plan.json"), command("plan s.json --seconds 0.01 --json"));
  same(json("count s.json --plan plan.json").count, "6");
  same(json("top s.json -k 7").solutions[6], { cost: 3, solution: [1, 1, 1] });
  near(json("marginals s.json --tau 0.5").marginals[0][0], (3 * Math.exp(0.5)) / total);
  same(json("sample s.json -n 2").costs, [-1, -1]);
  same(json("tau q.json").tau, enough);
  same(json("plan -", 0, shape).log2Cost, 6);
  same(json("solve q.json --tau 9 --method reuse --arithmetic decimal --digits 30 --trace").trace.P.length, 3);
  for (const aid of ["--rescale --normalize", "--plus-scaling", "--schedule"])
    same(json(`solve q.json --tau 60 --method recompute --arithmetic float ${aid}`).cost, -2.5);
  same(json("solve q.json --tau 20 --method reuse --arithmetic float --humbucker --jitter 0.01").cost, -2.5);
  writeFileSync(join(folder, "seen.evid"), "1 0 0");
  for (const [content, { name = "input", evidence, ...options }, , cost] of files) {
    const flags = Object.entries(options).map(([option, value]) => {
      const flag = option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
      return value === true ? `--${flag}` : value === false ? `--no-${flag}` : `--${flag} ${value}`;
    });
    writeFileSync(join(folder, name), content);
    near(json(["solve", name, ...flags, ...(evidence ? ["--evidence seen.evid"] : [])].join(" ")).cost, cost);
  }
  command("solve s.json --fix a=1,b=1 --csv -o answer.csv");
  same(readFileSync(join(folder, "answer.csv"), "utf8").trim().split(/\r?\n/), ["variable,value", '"a",1', '"b",1', '"c",-1']);
  command("convert q.json -o q.qubo");
  same(json("solve q.qubo").cost, -2.5);
  same(json("solve -", 0, command("convert q.json --to wcsp --adapt")).solution, [0, 1, 1]);
  assert.match(command("draw q.json --form reduced --variable 1 --bit 0 --limit 5"), /<svg/);
  same(json("solve -", 0, command("generate qudo -n 5 -d 3 --seed 1 --normalize")).solution.length, 5);
  command("solve missing.json", 2);
  command("solve - --format json", 3, '{"type": "qubo", "n": 1e12, "terms": []}');
  same(json("solve s.json --fix a=-1,b=-1,c=-1", 4), { feasible: false });
  assert.match(command("help worker"), /--redis[\s\S]*--threads/);
} finally {
  rmSync(folder, { recursive: true });
}
console.log("as released");
