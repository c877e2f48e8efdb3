import type { VNode } from "preact";
import { connection } from "../base/api.js";
import { token } from "../base/location.js";
import { Field, type Fields, Form } from "../parts/controls.js";

function signIn(fields: Fields): Promise<undefined> {
  token.set(fields.token!.trim());
  connection.set("fine");
  return Promise.resolve(undefined);
}

export const SignIn = ({ wasRefused }: { wasRefused: boolean }): VNode => (
  <Form class="panel sign-in" label="Sign in" action={signIn}>
    <img src="icon.svg" alt="" />
    <h1>The mibwright console</h1>
    <p>
      Open the link that the command printed, or give the value of <code>MIBWRIGHT_TOKEN</code>.
    </p>
    <Field label="Token">
      <input name="token" type="password" pattern="[ -~]+" autocomplete="off" required autofocus />
    </Field>
    {wasRefused && (
      <p class="bad" role="alert">
        That token was refused. One that is made up changes with each start.
      </p>
    )}
    <button class="primary">Open the console</button>
  </Form>
);
