// The direction of imports. In each list, an entry may import only from those before it.
const packages = ["core", "networks", "solver", "pictures", "formats", "cluster", "cli", "playground", "bench"];
const coreFolders = [
  "support",
  "semirings",
  "packed",
  "backends",
  "tensors",
  "planning",
  "deciding",
  "storing",
  "running",
  "chain",
  "measured",
  "passes",
  "demand",
  "search",
  "parallel",
  "api",
];

const oneWay = (names, pathOf) =>
  names.slice(0, -1).map((name, at) => ({
    name: `${name} imports only from what comes before it`,
    severity: "error",
    from: { path: pathOf(name) },
    to: { path: names.slice(at + 1).map(pathOf) },
  }));

module.exports = {
  forbidden: [
    { name: "no circle of imports", severity: "error", from: {}, to: { circular: true } },
    // An import that is not followed would escape the other rules.
    {
      name: "every import is found",
      severity: "error",
      from: {},
      to: { couldNotResolve: true, path: "^(\\.|@melocoton/)" },
    },
    ...oneWay(packages, (name) => `^packages/${name}/`),
    ...oneWay(coreFolders, (name) => `^packages/core/src/${name}/`),
    {
      name: "files and pictures know nothing of solving",
      severity: "error",
      from: { path: "^packages/(formats|pictures|cluster)/" },
      to: { path: "^packages/solver/" },
    },
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: "node_modules" },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["melocoton-source", "import", "node", "default"],
    },
  },
};
