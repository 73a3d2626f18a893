// TDRI and BFPT. They may not be stored here, so they come from the installed lsirm12pl.
import { selectResponses } from "@thetakit/core";
import { responsesFromPeer } from "./measure.js";

/** A random 80 of TDRI's complete rows, by number, and five items from each of four stages. */
const ROWS = [
  2, 3, 14, 15, 17, 28, 37, 74, 82, 84, 97, 99, 120, 134, 140, 171, 182, 1240, 1250, 1251, 1252, 1257, 1265, 1275, 1288,
  1292, 1293, 1294, 1301, 1308, 1324, 1346, 1347, 1360, 1363, 1364, 1365, 1399, 1400, 1403, 1422, 1429, 1465, 1467,
  1473, 1477, 1481, 1485, 1496, 1505, 1518, 1530, 1544, 1550, 1559, 1566, 1580, 1581, 1594, 1597, 1598, 1614, 1622,
  1632, 1633, 1640, 1647, 1654, 1670, 1674, 1700, 1717, 1743, 1745, 1746, 1748, 1789, 1794, 1801, 1802,
];
const ITEMS = [17, 25, 33, 41].flatMap((first) => [0, 1, 2, 3, 4].map((step) => first + step));

export const loadQuestionnaire = (name) => responsesFromPeer("lsirm-data.R", { name });

export function loadSmallTdri() {
  const whole = loadQuestionnaire("TDRI");
  return selectResponses(whole, {
    people: ROWS.map((row) => whole.people.indexOf(`r${row}`)),
    items: ITEMS.map((item) => whole.items.indexOf(`i${item}`)),
  });
}
