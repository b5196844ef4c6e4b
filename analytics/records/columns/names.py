"""What a column's name says about its values. Each pattern is searched for in the name's `name_words`."""

PERSON = (
    r"(employee|emp|empl|ee|person|personnel|staff|worker|associate|applicant|application|app|appl|candidate"
    r"|cand|participant|individual|member|respondent|subject|user|seeker|badge|payroll|file|clock)"
)
ID = (
    rf"\b{PERSON} ?(id|identifier|no|nr|nbr|num|number|code|key|ref|reference)\b|\b(ssn|uid|uuid)\b"
    r"|^(unique |record |bates )?(id|identifier|id (no|number)|eid|pernr|matricule|personalnummer)$"
)
AGE = r"\bage\b"
SEX = r"\b(sex|sexe|sexo|gender|gndr|geschlecht|gesch)\b|^(sex|gender)(cd|code)$"
RACE = r"\b(races?|racial|ethn\w+)\b"
# The grounds of a claim, which people are asked about and may not answer.
GROUND = (
    rf"{SEX}|{RACE}|\b(minority|hispanic|female|veteran|vet|disab\w+|religion"
    r"|national origin|nationality|orientation)\b"
)
CODE = (
    r"(code|\bcd|\bid|\bkey|\w (no|nr|nbr|num|number))( \d+)?$|^code\b"
    r"|^(job|dept|pos|loc|org|mgr|supv|site|plant|store|unit|class|title)(id|cd|no|nbr|num)$|^o net\b"
)
CATEGORY = (
    r"\b(job|jobcat|title|position|posn|occupation|occ|soc|class|classification|family|function|role|category"
    r"|cat|type|dept|department|division|div|unit|bu|org|organi[sz]ation|agency|bureau|branch|office|plant|site"
    r"|store|facility|location|loc|region|district|area|zone|state|county|country|company|entity|team|shift"
    r"|cent(er|re)|fund|union|zip|zipcode|postal|manager|mgr|supervisor|status|reason|major|race|ethnicity"
    r"|ethnic|eeo|eeoc|naics|kostl|orgeh|stell|werks|btrtl|persk|ctr|cc|profile|plan|series|line|account|acct"
    r"|program|programme|project|campus|section|sector|segment|special(i)?ty|discipline|craft"
    r"|trade|crew|precinct|station|territory|warehouse|lob|job(class|title|family|type|group|grp)"
    r"|costcent(er|re)|(work|pay|job|employee) ?(group|grp))( (group|grp|name|\d+))?$"
)
GRADE = r"grade|\b(grd|gr|level|lvl|band|rank|tier|step|range|scale|schedule|trfgr)\b"
RATING = r"\b(rating|review|appraisal|evaluation|perf\w*)\b"
NEVER_NEGATIVE = (
    r"\b(years?|yrs?|months?|mos|weeks?|days?|hours?|hrs|time|service|tenure|seniority|experience|exp|educ\w*"
    r"|age|salary|sal|pay|wages?|rate|earnings|compensation|comp|bonus|score|rating|fte)\b"
)
AMOUNT = (
    rf"{NEVER_NEGATIVE}|\b(amount|amt|count|total|size|sales|revenue|budget|percent\w*|pct|points|midpoint"
    r"|mid|min|max|minimum|maximum|ratio|income|quota|target|base|gross|overtime)\b|^(no|num|number|n) of\b"
)
# “Years in job” and “Store sales per site” end like a category, and are amounts.
AMOUNT_OF_SOMETHING = rf"({AMOUNT}).*\b(in|at|on|with|per|of|as|since|by|for|under)\b|^(no|num|number|n) \w"
CHANGE = r"\b(change|diff\w*|delta|gain|growth|increase|z|centered|centred|residual)\b"
PLACE = r"\b(region|geo\w*|market|continent|country|territory|theat(er|re)|zone|area)\b"
# Money in a plan or an account is told from codes by how few people share each.
CATEGORY_OR_AMOUNT = r"\b(plan|account|acct|line|project)$"
DECIMAL_CODES = r"\b(eeo|eeoc|soc|account|acct)\b"  # as 1.1 and 1.2 among the EEO-1 job categories
APPLIED = r"\b(applied|applicants|applications|candidates|eligible|considered)\b"
