import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { signIn } from "../base/api.js";
import { Field, type Fields, Form } from "../parts/forms.js";

/** `reason` says why an earlier token did not work. */
export function SignIn({ reason }: { reason: string | undefined }): VNode {
  const [failure, setFailure] = useState<string | undefined>(undefined);
  const action = async ({ token }: Fields): Promise<undefined> => {
    await signIn(token!).catch((error: unknown) => setFailure((error as Error).message));
  };
  const message = failure ?? reason;
  return (
    <Form class="panel sign-in" label="Sign in" action={action}>
      <img src="icon.svg" alt="" />
      <h1>The mibwright console</h1>
      <p>
        Open the link that the command printed, or give the value of <code>MIBWRIGHT_TOKEN</code>.
      </p>
      <Field label="Token">
        <input name="token" type="password" autocomplete="off" required autofocus />
      </Field>
      {message && (
        <p class="bad" role="alert">
          {message}
        </p>
      )}
      <button class="primary">Open the console</button>
    </Form>
  );
}
