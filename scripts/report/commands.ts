// The list of commands, with the text that `--help` prints for each.
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { Command } from "commander";

export async function commandsPage(): Promise<string> {
  const program = new Command("mibwright");
  for (const name of readdirSync("cli/commands").map((file) => basename(file, ".ts"))) {
    const { define } = (await import(`../../cli/commands/${name}.js`)) as {
      define: (command: Command) => void;
    };
    define(program.command(name));
  }
  const commands = program.commands.toSorted((a, b) => (a.name() < b.name() ? -1 : 1));
  return [
    "# Commands",
    "The exit status is 0 for success, 1 for an error in the input or the run, and 2 for wrong " +
      "usage. Results go to standard output, and messages to standard error.",
    commands.map(listItem).join("\n"),
    ...commands.map((command) => `## ${command.name()}\n\n\`\`\`text\n${helpOf(command)}\`\`\``),
  ].join("\n\n");
}

function listItem(command: Command): string {
  const summary = command.summary() || command.description();
  return `- [\`${command.name()}\`](#${command.name()}): ${summary}`;
}

/** Unlike `helpInformation`, `outputHelp` includes the examples. */
function helpOf(command: Command): string {
  let text = "";
  command.configureOutput({
    writeOut: (part) => void (text += part),
    getOutHelpWidth: () => 100,
    getOutHasColors: () => false,
  });
  command.outputHelp();
  return text;
}
