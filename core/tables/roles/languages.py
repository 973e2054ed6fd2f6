"""The words of life tables in German, French, Spanish, Italian, Dutch and Portuguese.

Each is turned into its English word before a heading or a status is judged, so that one set of
rules serves every language. A word that English also has (ore, tempo, tot) is left out.
"""

_FOREIGN = {
    "hours": "stunden betriebsstunden flugstunden heures horas uren draaiuren",
    "days": "tage jours días dias giorni dagen",
    "months": "monate meses mesi maanden",
    "years": "jahre années años anni jaren",
    "cycles": "zyklen lastwechsel lastspiele ciclos cicli cycli",
    "km": "kilometer kilometerstand kilométrage kilometraje",
    "age": "alter âge edad età leeftijd idade",
    "life": "lebensdauer standzeit levensduur",
    "usage": "laufzeit laufleistung betriebszeit",
    "time": "zeit durée tiempo tijd",
    "repair": "reparatur réparation reparación riparazione reparatie reparo",
    "downtime": "stillstand arrêt parada fermo stilstand",
    "status": "zustand état estado stato toestand statut",
    "result": "ergebnis résultat resultado esito resultaat",
    "finding": "befund",
    "failure": "ausfall défaillance panne falla fallo falha guasto uitval",
    "failures": "ausfälle défaillances pannes fallas fallos falhas guasti",
    "failed": "ausgefallen defekt défaillant fallado averiado falhou gefaald",
    "cracked": "gerissen fissuré agrietado gescheurd",
    "censored": "zensiert censuré censurado censurato gecensureerd",
    "suspension": "suspensión suspensão suspendu suspendido suspenso sospeso",
    "survivors": "durchläufer überlebende survivants supervivientes",
    "intact": "intakt intacto",
    "service": "betrieb servicio servizio bedrijf serviço",
    "not": "nicht niet",
    "inspected": "geprüft inspectés inspeccionados ispezionati geïnspecteerd inspecionados",
    "count": "anzahl stück stückzahl nombre effectif quantité cantidad quantità aantal quantidade",
    "frequency": "häufigkeit fréquence frecuencia frequenza frequentie frequência",
    "serial": "seriennummer seriennr serienummer matricola",
    "date": "datum fecha",
    "inspection date": "prüfdatum inspektionsdatum inspectiedatum",
    "install date": "einbaudatum inbetriebnahme",
    "removal date": "ausbaudatum",
    "failure date": "ausfalldatum",
    "site": "standort",
    "cause": "ursache ausfallursache causa oorzaak",
    "from": "von desde",
    "to": "bis hasta",
}
ENGLISH = {word: english.split() for english, listed in _FOREIGN.items() for word in listed.split()}
YES = frozenset({"ja", "oui", "sí", "sì", "si", "sim", "wahr", "vrai", "verdadero", "vero", "waar"})
NO = frozenset({"nein", "non", "nee", "não", "nao", "falsch", "faux", "falso", "onwaar"})
