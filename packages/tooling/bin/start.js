// `npm start` runs the demo. `npm start -- serve` and the like run another command.
if (process.argv[2]?.startsWith("-") ?? true) process.argv.splice(2, 0, "demo");
await import("../../cli/bin/jcsp.js");
