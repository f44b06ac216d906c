import { expect, test } from "vitest";
import { program } from "../../apps/cli/program.js";

test("the command keeps its arguments and flags", async () => {
  const lines = [program, ...program.commands].flatMap((command) => {
    const name = command.name();
    const places = command.registeredArguments.map(
      (argument, i) =>
        `${name} argument ${i + 1}${argument.variadic ? "..." : ""}${argument.required ? ", required" : ""}`,
    );
    const flags = command.options.map(({ flags, mandatory, argChoices, defaultValue, envVar }) =>
      [
        `${name} ${flags}`,
        mandatory && "required",
        argChoices && `one of ${argChoices.join(" ")}`,
        defaultValue !== undefined && `default ${JSON.stringify(defaultValue)}`,
        envVar && `from ${envVar}`,
      ]
        .filter(Boolean)
        .join(", "),
    );
    return [name, ...places, ...flags];
  });
  await expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot("snapshots/flags.txt");
});
