export { MelismaError, type MelismaErrorCode } from "../src/error.js";
