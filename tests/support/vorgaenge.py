"""Transactions as an application would write them with the modules of use cases."""

from dataclasses import replace
from datetime import date

from edi_energy.fv2610 import p55001 as p

PARTIES = {"sender": "9900123456787", "recipient": "9900000000004"}


def anmeldung(**changes):
    """A valid 55001, unless the changes spoil it."""
    name = p.Name(name="Muster", vorname_oder_fortsetzung="Erika")
    weg = p.Strasse(name="Lindenweg", hausnummer="7")
    post = p.Korrespondenzanschrift(
        name=name, namensformat="Z01", strasse=weg, postleitzahl="10115", ort="Berlin", land="DE"
    )
    paket = p.Produktpaket(produktpaket_id="1", erforderliches_produkt="9991000002082")
    paket.wertedetails_zum_produkt = "11XBILANZKREIS-O"
    vorrang = p.Priorisierung(referenz_auf_produktpaket_id="1", relevanz_des_merkmals="Z01")
    grund = p.Grund(transaktionsgrund="E03", transaktionsgrundergaenzung="ZW4")
    vorgang = p.Vorgang(
        vorgangsnummer="V1",
        beginn_zum=date(2027, 1, 1),
        transaktionsgrund=grund,
        marktlokation="51234567895",
        daten_der_marktlokation=p.Gruppenzuordnung.HAUSHALTSKUNDE_GEM_ENWG,
        bestandteil_eines_produktpakets=[paket],
        priorisierung_erforderliches_produktpaket=[vorrang],
        daten_des_kunden_des_lieferanten=[p.EnfgGrundlage(merkmal="ZG1")],
        kunde_des_lieferanten=[p.Kunde(name=name, namensformat="Z01")],
        korrespondenzanschrift_des_kunden_des_lieferanten=[post],
    )
    return replace(vorgang, **changes)
