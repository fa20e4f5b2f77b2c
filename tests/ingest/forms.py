"""One clean case, and the many ways in which planners would save it."""

import csv
import textwrap
import unicodedata
from datetime import date, time

from abasto.schema import INPUTS, Kind
from abasto.schema.settings import KEYS
from tests.cases import make_case
from tests.ingest.saving import save_database, save_parquet, save_text, save_workbook

SETTINGS = {"name": "Molino Ñaña", "start": date(2027, 1, 18), "horizon": 3, "tax_rate": 0.295}
TABLES = {
    "items": """
        item,unit,whole_units,volume
        007,kg,yes,0.5
        NA,kg,no,1.138
        1001,saco,,
        "Añejo, extra",kg,yes,2""",
    "sites": """
        site,storage_capacity
        Huánuco,1234567.5
        Lima,""",
    "suppliers": """
        supplier,item,period,price,capacity,lead_time
        Total,007,,12.5,forecast,1
        Total,NA,,0,unlimited,
        Peña,NA,,1234.56,12000,2
        Peña,NA,2027-02-15,1.125,,""",
    "recipes": """
        recipe,site,unit_cost
        pilado,Huánuco,0.25""",
    "recipe_items": """
        recipe,item,role,quantity
        pilado,007,input,1.25
        pilado,NA,input,0.2285714286
        pilado,1001,output,1""",
    "stock": """
        item,site,initial,service_level
        1001,Lima,1500,0.95
        007,Huánuco,20.25,""",
    "demand": """
        item,site,period,quantity
        1001,Lima,2027-01-20,10924
        1001,Lima,2027-02-03,11011.5
        1001,Lima,2027-03-01,0
        "Añejo, extra",Lima,2027-01-20,950
        "Añejo, extra",Lima,2027-03-01,1200""",
    "sales_history": """
        item,site,period,quantity
        1001,Lima,2026-09-25,1000.5
        1001,Lima,2026-10-02,-500
        NA,Huánuco,2026-09-25,2400
        NA,Huánuco,2026-12-11,7""",
    "cash_flows": """
        scenario,period,concept,amount
        base,0,máquina,-45000.75
        base,1,ahorro,9000""",
    "orders": """
        order_id,bay,load_minutes,requires,due_time
        0001,andén 1,40,cisterna;controlado,14:30
        0002,andén 1,25.5,,08:05""",
    "bays": """
        bay,capacity
        andén 1,2""",
}
CLEAN = make_case(
    {**SETTINGS, "start": date(2027, 1, 1), "dispatch_day": date(2027, 1, 18)}, **TABLES
)

_MONTHS = "Enero Febrero Marzo Abril Mayo Junio Julio Agosto Setiembre Octubre Noviembre Diciembre"
_SPANISH = {
    **{"yes": "Sí", "no": "No", "unlimited": "sin límite", "forecast": "pronóstico"},
    **{"input": "Entrada", "output": "Salida"},
}
_ACCENTS = {"articulo": "artículo", "periodo": "período", "bahia": "bahía", "limite": "límite"}


class Planner:
    """Somebody with habits, which `random` picks: a language, a decimal mark, a date order."""

    def __init__(self, random):
        self.random = random
        self.spanish = self.maybe()
        self.point, self.group = random.choice([".,", ",.", ", ", (".", ""), (",", ""), ",\xa0"])
        self.order = random.choice(["{d:02}/{m:02}/{y}", "{m}/{d}/{y}", "{d}.{m}.{yy}"])

    def maybe(self, chance=0.5):
        return self.random.random() < chance

    def save(self, folder):
        """The path of the case."""
        kind = self.random.choice(["folder", "folder", ".xlsx", ".xls", ".ods", ".duckdb"])
        names = {table: self.name(INPUTS[table]) for table in ("settings", *TABLES)}
        if kind == ".duckdb":
            tables = {name: self.rows(table, True) for table, name in names.items()}
            return save_database(folder / "case.duckdb", tables)
        if kind != "folder":
            return self.workbook(folder / f"case{kind}", names)
        separator = self.random.choice(",;\t|")
        for table, name in names.items():
            suffix = self.random.choice(
                [".csv"] * 5 + [".TSV", ".xlsx", ".xls", ".ods", ".parquet"]
            )
            if table in ("sites", "sales_history"):  # they settle the others' doubts
                suffix = ".csv"
            self.file(folder / f"{name}{suffix}", table, separator)
        (folder / "~$demand.xlsx").write_bytes(b"\x05owner")
        return folder

    def file(self, path, table, separator):
        if path.suffix == ".parquet":
            save_parquet(path, self.rows(table, True))
        elif path.suffix in (".csv", ".TSV"):
            rows, _ = self.sheet(table, False)
            encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]
            encoding, ending = map(self.random.choice, (encodings, ["\n", "\r\n", "\r"]))
            if encoding == "cp1252":
                rows = [[cell and unicodedata.normalize("NFC", cell) for cell in r] for r in rows]
            save_text(path, rows, separator, encoding, ending, self.maybe(0.2), self.maybe(0.2))
        else:
            self.workbook(path, {table: "Hoja1"})

    def workbook(self, path, names):
        made = {name: self.sheet(table, True) for table, name in names.items()}
        sheets, merges = ({name: pair[at] for name, pair in made.items()} for at in (0, 1))
        return save_workbook(path, sheets, merges)

    def name(self, thing):
        parts = (thing.spanish if self.spanish else thing.name).split("_")
        if self.maybe():
            parts = [_ACCENTS.get(part, part) for part in parts]
        case = self.random.choice([str.lower, str.upper, str.title])
        return case(self.random.choice("_ ").join(parts))

    def sheet(self, table, typed):
        """The rows with titles, gaps and totals, and the merged cells."""
        header, *body = self.rows(table, typed, sums=self.maybe())
        left = [None] * self.random.randrange(3)
        titles = self.random.choice([[], [[], []], [["Molino S.A.C."], ["Plan 2027"], []]])
        merges = []
        if typed and table in ("recipe_items", "suppliers") and self.maybe():
            top = len(titles) + 1
            body[1][0], merges = None, [(top, len(left), top + 1, len(left))]
        if len(body) > 2 and self.maybe():
            body.insert(2, [])
        return [*titles, *(left + row for row in (header, *body))], merges

    def rows(self, table, typed, sums=False):
        if table == "settings":
            keys = {column.name: column for column in KEYS}
            cells = [
                [self.name(keys[key]), self.cell(keys[key], str(value), typed)]
                for key, value in SETTINGS.items()
            ]
            return [[self.name(column) for column in INPUTS[table].typed], *cells]
        names, *lines = csv.reader(textwrap.dedent(TABLES[table]).strip().splitlines())
        columns = [INPUTS[table][name] for name in names]
        header = [self.name(c) + " (kg)" * (c.name == "quantity" and self.maybe()) for c in columns]
        body = [[self.cell(*pair, typed) for pair in zip(columns, r, strict=True)] for r in lines]
        if table == "demand" and self.maybe():
            return self.wide(header, body, lines, typed, sums)
        if table == "sales_history" and self.maybe(0.3):
            header[2:3] = ["Año", "Mes", "Fecha de pago"]
            for row, line in zip(body, lines, strict=True):
                day = date.fromisoformat(line[2])
                month = self.random.choice([str(day.month), _MONTHS.split()[day.month - 1]])
                row[2:3] = [str(day.year), month, "pendiente"]
        if sums and table in ("demand", "sales_history", "cash_flows"):
            total = self.number(sum(float(line[-1]) for line in lines), typed)
            body.append(["TOTAL", *[None] * (len(header) - 2), total])
        return [header, *body]

    def wide(self, header, body, lines, typed, sums):
        days = sorted({line[2] for line in lines})
        rows = {}
        for row, line in zip(body, lines, strict=True):
            rows.setdefault(line[0], [*row[:2], None, None, None])[2 + days.index(line[2])] = row[3]
        periods = [self.period(date.fromisoformat(day), typed) for day in days]
        totals = [self.number(sum(float(x[3]) for x in lines if x[0] == k), typed) for k in rows]
        return [
            [*header[:2], *periods, *["Total"] * sums],
            *(row + [total] * sums for row, total in zip(rows.values(), totals, strict=True)),
        ]

    def cell(self, column, clean, typed):
        if not clean:
            return None
        if clean in _SPANISH:
            return _SPANISH[clean] if self.spanish else clean.upper()
        if column.name in ("tax_rate", "service_level") and self.maybe():
            return f"{float(clean) * 100:g}%".replace(".", self.point)
        if column.name in ("price", "amount") and not typed and self.maybe():
            return "S/ " + ("-" if clean == "0" else self.number(float(clean), False))
        match column.kind:
            case Kind.NUMBER:
                return self.number(float(clean), typed)
            case Kind.PERIOD:
                return self.period(date.fromisoformat(clean), typed)
            case Kind.DATE:
                return self.day(date.fromisoformat(clean), typed)
            case Kind.TIME:
                clock = time.fromisoformat(clean)
                return clock if typed else self.random.choice([clean, clock.strftime("%I:%M %p")])
        if typed and clean == "1001" and self.maybe():
            return 1001
        if column.refers_to:
            clean = self.random.choice([clean.upper(), clean.lower(), f" {clean}  "])
        return unicodedata.normalize(self.random.choice(["NFC", "NFD"]), clean)

    def number(self, value, typed):
        if typed:
            return value
        digits = f"{abs(value):,}".removesuffix(".0")
        digits = digits.translate({ord("."): self.point, ord(","): self.group})
        return self.random.choice(["-{}", "({})", "{}-"]).format(digits) if value < 0 else digits

    def day(self, day, typed):
        spelt = self.order.format(d=day.day, m=day.month, y=day.year, yy=day.year % 100)
        serial = (day - date(1899, 12, 30)).days
        if day.day <= 12 and self.maybe(0.7):
            spelt = day.isoformat()
        return self.random.choice([day, serial] if typed else [spelt, spelt, str(serial)])

    def period(self, day, typed):
        month = _MONTHS.split()[day.month - 1]
        named = [f"{month[:3].lower()}-{day:%y}", f"{month} {day.year}", f"{day:%Y-%m}"]
        return self.random.choice(named) if self.maybe() else self.day(day, typed)
