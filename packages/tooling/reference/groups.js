/** Every export of each module, by purpose and in the order of the API reference. The docs build fails on one that is missing. */
export const groups = {
  "melocoton/core": {
    "Main calls": "einsum contract gradient bestAssignment plan",
    Contracting: `compileEinsum contractAsync contractScaled CompiledEinsum LabelLists ContractOptions Result
      ScaledResult Gradient BestAssignment BestAssignmentOptions`,
    "Networks and dense tensors": "Network Node Index Holds Tensor DenseTensor MatrixLike Nested toNested Unpacked",
    Semirings: "real minPlus log complex counting Semiring Complex Counted",
    "Logical tensors": "logical simplify LogicalDefinition LogicalTensor Rule Position",
    "Long chains": "tableChain quadraticChain Chain TableChainInput QuadraticChainInput Dims Values",
    Plans: "describePlan Plan PlanOptions SearchOptions",
    "Limits, progress and threads": "Limits RunOptions AsyncOptions Progress Executor",
    Errors: "MelocotonError InputError LimitError",
  },
  "melocoton/core/node": { "Main calls": "threads" },
  "melocoton/networks": {
    "Main calls": "createProblem formulate variables layer evaluate",
    Problems: "Problem ProblemDefinition ProblemOptions ProblemType TableDefinition Constraint Label namedValues",
    "Chain problems": `chainQubo chainIsing chainQudo chainTensorQudo randomChain ChainQuboInput ChainIsingInput
      ChainQudoInput ChainTensorQudoInput RandomChainOptions`,
    "From one type of problem to another": "quboToIsing isingToQubo qudoToQubo Transformed",
    Formulations: `variable formulateAsync checkFormulation Formulation FormulationDefinition FormulateOptions Variable
      ValuesOf Reader Fixer Disagreement BuildProgress`,
    "Ready-made costs": "ownCosts neighborCosts jointCosts tensorLayer",
    "Ready-made constraints": `linearConstraint allDifferent countingFilter forbiddenPatterns allowedTuples
      forbiddenTuples gate Bounds`,
    "Layers of your own": "LayerDefinition Transition Layer SignalLayer LayerReport",
    "The network of a problem": "problemNetwork atTau ProblemNetworkOptions",
    "The paper's networks": "chainNetwork equationNetwork reducedChain Form ChainNetworkOptions EquationNetworkOptions",
    "The paper's nodes": "plusNode minusNode bitNode tNode sNode zNode vNode",
  },
  "melocoton/solver": {
    "Main calls": "solve count top marginals sample",
    "Other questions": "optima logZ planProblem",
    "Asynchronous twins": "solveAsync countAsync topAsync marginalsAsync sampleAsync optimaAsync logZAsync",
    Options: "QuestionOptions SolveOptions TopOptions MarginalsOptions SampleOptions PlanProblemOptions",
    Answers: "SolveResult Solution Count Marginals ProblemPlan",
    "The paper's method": "certifiedTau certifiedTauAsync Method Arithmetic Trace TraceValue Bit",
    Errors: "InfeasibleError ArithmeticError",
  },
  "melocoton/solver/decimals": { "Main calls": "decimals equation", Options: "EquationOptions" },
  "melocoton/formats": {
    "Main calls": "readProblem writeProblem",
    Reading: "ReadOptions ReadResult ReadFormat readNetworkShape",
    Writing: "WriteOptions WriteFormat writeCsv CsvResult",
  },
  "melocoton/pictures": { "Main calls": "draw", Options: "DrawOptions" },
  "melocoton/cluster": {
    "Main calls": "cluster serve",
    Options: "ClusterOptions ServeOptions",
    Errors: "ClusterError",
  },
};
