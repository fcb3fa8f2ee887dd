"""Words that column names use, in many languages. They are evidence beside the numbers.

Each list holds parts of words, which are matched without regard to case and accents. `<` and `>`
stand for the start and the end of a word, and `_` for a space.
"""

import re
import unicodedata
from functools import cached_property


def _unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return (
        "".join(c for c in letters if not unicodedata.combining(c))
        .replace("ı", "i")
        .replace("°", "o")
    )


def plain(name: str) -> str:
    """A name as lower-case words without accents: "ClaimNb_2" is "claim nb 2"."""
    spaced = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[A-Za-z])(?=\d)", " ", name
    )
    return " ".join(re.sub(r"[-_./:,;()\[\]'’]", " ", _unaccented(spaced)).split())


class Words:
    """A list of words. Calling it says whether a `plain` name holds one."""

    def __init__(self, listing: str) -> None:
        self._listing = listing

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        text = "|".join(_unaccented(self._listing).split())
        return re.compile(re.sub("[<>]", r"\\b", text).replace("_", " ?"))

    def __call__(self, name: str) -> bool:
        return bool(self.pattern.search(name))

    def removed(self, name: str) -> str:
        """The name without the words that hold one of these."""
        return " ".join(word for word in name.split() if not self(word))


# Amounts.
CLAIM = Words(
    """
    claim <clm schaden schäden sinistr siniestr skade skad[ao] schade szk[oó]d škod <kár vahin[gk]
    hasar daun[aăe] štet ζημι убыт збит klaim 事故 赔案 理赔 理賠 사고 مطالب תביע
    """
)
LOSS = Words(
    """
    loss indemn inden indenn damage severity entschädig leistung erstat ersättn korvau odszkodow
    uitkering vergoeding plnění tazminat despăgub dommage <perte pérdida perdita prejuízo <dann[oi]>
    <daños?> risarcim ущерб возмещ αποζημ kerugian 損害 损失 損失 赔款 賠款 赔付 保険金(?!額) 손해
    보험금(?!액)
    """
)
AMOUNT = Words(
    """
    amount <amt amt> <size betrag höhe montant <importe?> importo ammontare <monto cuantía bedrag
    bel[øo][bp] kwota wysokość částka výše összeg tutar <ποσό сумма сума размер iznos 金額 金额 금액
    مبلغ סכום
    """
)
VALUE = Words(
    """
    value <valor valeur valoare <wert waarde wartość cost <cst kosten kostnad coût <custo koszt
    skadkost total gesamt totaal <sum> <summ[ae]> <somme> <suma> gross brut[ot]? <net> netto [$€£¥]
    """
)
INCURRED = Words(
    """
    incur <inc> ultimate aufwand aufwendung <charge incurrid incorrid <onere schadelast
    costo_(totale|complessivo) coût_total 発生 已发生 발생손해
    """
)
PAID = Words(
    """
    paid payment payout settle(d|ment) <(aus|be|ge)?zahl(t|ung) schadenzahl <payé paiement règlement
    <réglé <pag(ad|at|o|ament) liquidat betaal betal[it] wypła[tc] vyplac maksettu kifizet ödenen
    ödeme выпла[тч] оплач 支払 已付 已决 지급
    """
)
RESERVE = Words(
    """
    reserv réserv riserv rezerw rezerv outstanding <o_s> unpaid rückstellung <offen provisi <psap
    pendiente pendente voorziening openstaand avsetning hensæt varaus tartalék muallak резерв 備金
    未决
    """
)
# Heads of damage, of which a claim may have several.
PART = Words(
    """
    building structur content belonging property injur bodily material personal medical <bi> <pd>
    interruption gebäude inhalt hausrat <sach <personen bâtiment immobil mobili contenu matériel
    corporel edificio continente contenido lesion corporal opstal inboedel letsel zaakschade budyn
    rzeczow osobow majątk <cose> <persone> fabbricato bygning indbo innbo
    """
)
BAND = Words(
    """
    <up_to> <upper> <lower> <band> bracket obergrenze untergrenze <bis> <jusqu <borne <hasta> tramo
    <tot_en_met bovengrens ondergrens przedział <fino_a> fascia
    """
)
# Money and measures that are not the claim.
EXPENSE = Words(
    """
    expens <a?lae> <ulae> legal lawyer attorney defen[cs]e <fees?> handling adjust(er|ing|ment)
    commission <tax> <vat> anwalt gerichts rechts regulierungs gutacht nebenkost bearbeitungs gebühr
    spesen <frais honora <gastos <spese despesa custas juridi advo[ck]a expertise omkostning
    behandelings prawn obsług likwidac kulut masraf <gider náklady расход издерж 費用 费用 비용
    """
)
DEDUCTION = Words(
    """
    deductib <excess> retention recover salvage subrog reinsur <ceded selbstbehalt selbstbeteil
    regress rückvers franchi[sg] franqui deducible recours recobro recupero eigen_risico selvrisiko
    självrisk egenandel udział_własny omavastuu франшиз 免責 免赔
    """
)
POLICY_MONEY = Words(
    """
    premi prämie <prim[ae]s?> præmie beitrag cotisation składk pojistné> премия 保険料 保费 보험료
    insured <tiv> <si> limit coverage <cover> versicherungs(summe|wert) deckung assur[ée] asegurad
    assicurat segurad verzekerd forsikrings(sum|bel) försäkrings(belopp|summa) ubezpiecz
    pojistná_částka vakuutusmäärä biztosítási_összeg sigorta_bedel teminat страховая_сумма massimale
    <capita(l|ux) plafond 保険金額 保额 保险金额 가입금액
    (veh|vehicle|car|property|building|home|house|market)_val bluebook fahrzeugwert
    valeur_(du_)?véhicule valor_(del?_|do_)?ve[hí] income salary wage payroll price einkommen revenu
    <preis <prix precio <[pe]ml> <max(imum)?> neuwert zeitwert vénale cataloguswaarde gwaranc
    garanti[es]?> <loan kredit hypothe mortgage
    """
)
MEASURE = Words(
    """
    exposure <expo> exposition earned <age> <alter> <edad> <età> <idade> leeftijd <wiek <ålder
    возраст 年齢 年龄 delay <lag> duration <days> <tage> <dauer verzug délai <jours> <días> retraso
    giorni dagen months ratio> <rate> percent <pct % quote> <taux score <speed weight <bmi> density
    <power mileage <km> <lat> <lon> <lng> latitude longitude <zip postal postcode <plz> phone bonus
    <flag indicator <ind> <code> <type> <class status <hours?> <area> odomet kilomet przebieg fläche
    surface superficie oppervlak powierzchn population einwohner <log> <ln> <kod> <cp> <código
    """
)
AVERAGE = Words(
    """
    average <avg <mean> durchschnitt mittel <moyen promedio <médi[oa]> gemiddeld średn средн 平均
    """
)
TOTAL = Words(
    """
    total <sum> aggregate gesamt <summe> totaal <i_alt razem łączn celk yhteensä összes toplam итог
    всего 合計 合计 总 総
    """
)
CUMULATIVE = Words("[ck]umul to_date <ytd> <itd> skumul накоп 累計 累计")
CURRENCY = Words(
    """
    <currenc <ccy> <curr?> währung <devise monnaie moneda moeda divisa valuta waluta <měna valuutta
    pénznem para_birimi döviz валют νόμισμα 通貨 币种 货币 통화
    """
)

# Labels of rows.
IDENTIFIER = Words(
    """
    <id> <no> nr> <num> <nb> number <row> <index> <obs> <ref <key> # nummer numéro <numer> číslo
    szám> vorgang <zaak> <sprawa> <fall> <dossier expediente pratica <akte aktenzeichen ^file$
    ^case$ identif kennung номер № 番号 编号 号 번호 (claim|clm|loss|schaden|skade)(id|no|nb|num)>
    unnamed rownames
    """
)
COUNT = Words(
    """
    <count> <counts> <cnt> <freq <n> <num> <nb> <nbr> <number> <no_of anzahl häufigkeit <nombre
    effectif fréquence <número cantidad frecuencia <quantidade <qtde?> conteggio aantal antal liczba
    ilość počet lukumäärä <kpl darab <adet sayısı količ количество кол_во число πλήθος 件数 <cases>
    <fälle> <casos> <cas> <casi> gevallen <stück <stk> <sztuk przypadk 次数 数量 건수 <n(um)?claims
    claim(nb|count)
    """
)
FILLER = Words(
    """
    <of> <de> <del> <des> <du> <di> <der> <van> <in> <en> <the> <per> <[0-9]+> <k> <m> <mio>
    """
)
POLICY = Words(
    """
    polic[eyi] <pol> <i_dpol póliz poliz apólice <polis pojistk vertrag versicherungsschein
    contra[ct] kötvény poliçe полис договор 証券 契約 保单 customer client kunde member insured
    holder vehicle driver agent
    """
)
PLACE = Words("<state> region région <zone> district county <city> branch agenc filiale")
EARLIER = Words("<initial <old <prior> previous <past> vorschad antérieur anterior")
EVENT = Words("event <cat> catastroph storm ereignis événement occurrence")

# Dates.
DATE = Words(
    """
    date datum <dato> dato> fecha <data> <dt> <day> <tag> tag> time <period <dol> <doa> <dob>
    quarter quartal trimest kwarta semest halbjahr päivä <pvm tarih tanggal дата ημερομην 日 날짜
    zeitraum <okres <week> woche semaine semana 일자 تاريخ תאריך
    """
)
YEAR = Words(
    """
    year <yr> <yy> <[afu]y> <uwy> jahr année <an> exercice <a[ñn]o> <anno> ejercicio <år> jaar <rok>
    (skade|ulykkes|regnska[bp]s|hændelses)år> esercizio vuosi <év> <yıl <anul> tahun <год <рік έτος
    年 연도 년
    """
)
MONTH = Words(
    """
    month <mth <mon> <mm> monat <mois> <m[eê]s> <mese> maand måned månad miesiąc měsíc месяц 月
    """
)
QUARTER = Words("quarter <qtr> ^q$ quartal trimest kwarta kvartal квартал")
LOSS_DATE = Words(
    """
    accident occur incident event <dol> <doa> <ay> injury origin unfall ereignis eintritt anfall
    surven ocurr ocorr acidente accadim avvenim ongeval ulykk zdarzen wypad vznik událost tapahtu
    <kaza <olay событ происшеств дтп страхового_случая 事故 発生 出险 사고
    """
)
REPORT_DATE = Words(
    """
    report notif <open <filed receiv regist entry creat meld déclar denunci aviso apertura ouverture
    zgłosz hlášen ilmoit ihbar bejelent заявл уведомл 報告 受付 报案 접수
    """
)
LATER_DATE = Words(
    """
    settle clos[ei] final transaction <trans> <txn book posting abschluss erledig buchung clôture
    cierre chiusura encerr sluit zamkn закрыт 结案
    """
)
VALUATION_DATE = Words(
    """
    valuation valued evaluat <eval <as_(of|at)> snapshot extract stichtag bewertung <stand> arrêté
    inventaire situation <vision valoración valuación <corte> valutazione avaliação peildatum
    waardering opgørelse värdering wycen <stan_na оценк отчетн 評価 基準 评估
    """
)
DEVELOPMENT = Words(
    """
    <dev <lag> maturity abwickl entwickl dévelop desarrollo sviluppo ontwikkel развит
    """
)
# Dates of the person, the thing or the cover, which say nothing of when claims arise.
OTHER_DATE = Words(
    """
    birth <born <dob> geburt naissance nacimiento nasc geboorte fødsel födelse urodz naroz syntymä
    doğum szület рожден 生年 出生 built construct manufact model <veh baujahr zulassung licen[cs]
    permis <hire incept effective <eff> issue expir renew <bind
    (policy|cover|contract)_(start|end|date) <start beginn ablauf <effet souscri échéance emisi[oó]n
    emissão emissione vigencia inicio decorrenza scadenza ingangs tegning ikraft początek zawarc
    начал 始期 起保 <née?_le> <nac> <geb> <ur> claimant <auto> <car> bouwjaar rocznik produkcji
    fabrica millésime circulation matricul <alta> aanvang
    """
)
