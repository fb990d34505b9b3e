// Loaded before a program, it reports the most memory that the program had, in kilobytes.
process.on("exit", () => console.error(process.resourceUsage().maxRSS));
