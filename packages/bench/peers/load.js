// A bare name resolves from the file that imports it, so the peers are imported from here.
export const load = (name) => import(name);
