import { readTable } from "../../lib/bend/read_table.ts";
import { makeRule } from "../../lib/bend/rule.ts";
import { bytesOf } from "../helpers.ts";

export const read = (file, options?) =>
  readTable(typeof file === "string" ? bytesOf(file) : file, typeof options === "string" ? { unit: options } : options);
export const ruleFor = (table, spec = {}) => makeRule({ table: { name: "t", version: 1, table }, ...spec });
export const ruleIn = async (file, spec?) => ruleFor((await read(file)).table, spec);

const lines = (...rows) => rows.join("\n");

export const TABLES = {
  grid: lines(
    "Type,allowance",
    "Unit,mm",
    "K,0.4",
    "Outside,refuse",
    "Angle,90",
    "Thickness \\ Radius,1,3",
    "1,2.2,=PI/2*(R+K*T)",
    "2,2.8,=C7+0.6",
    "Angle,135",
    "Thickness \\ Radius,1,3",
    "1,3.4,8.1",
    "2,4.3,9.0",
  ),
  list: lines("Inside Radius (mm),Thickness (mm),Angle,Bend Deduction (mm)", "1,1.5,90,2.5", "3,1.5,90,3.3"),
  ratio: lines("Radius / Thickness,K-factor (DIN)", "1,0.70", "4,0.94"),
  creo: lines(
    "! brass",
    "FORMULA",
    "IF R > 8 & ANGLE < = 90",
    "L = (R + T/2) * ANGLE*PI/180",
    "ENDIF",
    "END FORMULA",
    "CONVERSION",
    "L = A + 0.1*T",
    "END CONVERSION",
    "START MATERIALS",
    "BRASS",
    "END MATERIALS",
    "TABLE",
    "  1  3",
    "1 2.1 5.3",
    "2 2.7 5.9",
  ),
  inventor: lines("; shop", "/U mm", "*** TABLE 1", "/S 1.5", "/R 1 3", "/A 90 2.6 3.4", "/A 120 1.3 1.5"),
  solidworks: lines(
    "Type: Bend Allowance",
    "Material: Steel",
    "Unit: millimeters",
    "Thickness: 1.5",
    "Bend Radius (read across)  1  3",
    "Opening Angle (read down)",
    " 90  2.5  5.7",
    " 120  1.7  3.8",
  ),
  bricscad: lines(
    "BricsCAD",
    "Version,1",
    "AngleType,Internal",
    "LengthType,BendDeductionTangent",
    "Thickness,1.5",
    "DieWidth,12",
    "AngleValues,,90,120",
    "Radius,1,2.7,1.4",
    ",3,3.5,1.6",
    "DieWidth,16",
    "AngleValues,,90",
    "Radius,2,3",
  ),
};
