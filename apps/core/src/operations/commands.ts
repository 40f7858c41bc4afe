import { type Commands, printing } from "../cli/command.js";

export const operationsCommands: Commands = (program) => {
  printing(
    program.command("doctor").description("Check this installation, running or not, and say how to mend what is wrong"),
    async () => (await import("./doctor/doctor.js")).doctor(process.env),
  );
};
