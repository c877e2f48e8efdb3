import "uplot/dist/uPlot.min.css";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/frame.css";
import "./styles/tables.css";
import "./styles/values.css";
import "./styles/faults.css";
import "./styles/map.css";
import { render } from "preact";
import { App } from "./app.js";

render(<App />, document.body);
