/** How the server reaches object stores. Fixed when it starts. */
export const STORAGE_SETTINGS = {};
