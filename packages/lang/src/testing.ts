/**
 * Tests a concurrent program under many schedules, on virtual time. Needs Node.
 * @packageDocumentation
 */
export { ExplorationError, StepLimitError } from "./testing/errors.js";
export { type ExploreOptions, explore } from "./testing/explore.js";
