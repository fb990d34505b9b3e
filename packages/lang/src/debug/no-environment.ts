// What "#environment" stands for where there are no environment variables.
export {};
