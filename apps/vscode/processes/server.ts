import { serve } from "../../language-server/server.js";

serve(process.stdin, process.stdout);
