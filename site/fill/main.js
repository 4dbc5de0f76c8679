import { markFirstPoint } from "../offline.js";
import { mountShell, showLoadFailure } from "../ui/shell.js";
import { chartsView } from "./charts.js";
import { readySolver } from "./job.js";
import { moreView } from "./more.js";
import { offersView } from "./settings.js";
import { startView, takeInput } from "./start.js";
import { addViews } from "./state.js";
import { summaryView } from "./summary.js";
import { tableView } from "./table.js";
import { variablesView } from "./variables.js";

mountShell("fill.html");
addViews(startView(), summaryView(), offersView(), chartsView(), variablesView(), tableView(), moreView());
takeInput();
// The page has no plot to wait for before the site is stored for use with no network.
readySolver().then(markFirstPoint, showLoadFailure);
