import { CommanderError } from "commander";
import { shieldText } from "./commands/say.js";
import { program } from "./program.js";
import { reportFailure, watchTerminal } from "./terminal.js";

const EXIT_BAD_USAGE = 2;

watchTerminal();
process.argv = shieldText(process.argv);
/** The bundle is CommonJS, so it is its launcher that waits for this. */
export const finished: Promise<unknown> = program.parseAsync().catch((error) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_USAGE;
  else reportFailure(error);
});
