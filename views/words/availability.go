package words

import (
	"strconv"
	"strings"
	"time"
)

// Availability is the text about the status of a record's copies.
type Availability struct {
	Due        Text1 // date
	WasDue     Text1 // date
	NextDue    Text1 // date
	OfAll      Text2 // available, all
	Copies     Plural
	Holds      Plural
	CheckedNow string
	Checked    Text1 // age
	CheckNow   string

	Minutes, Hours, Days Plural
	Months               string // their short names, with spaces between
	DayAndMonth          Text2
	FullDate             Text3 // day, month, year
}

var englishAvailability = Availability{
	Due: "Due {1}", WasDue: "Was due {1}", NextDue: "Next due {1}", OfAll: "{1} of {2} available",
	Copies:     Plural{"{n} copy", "{n} copies"},
	Holds:      Plural{"{n} hold in the queue", "{n} holds in the queue"},
	CheckedNow: "Checked with the library just now.",
	Checked:    "Last checked {1} ago, so this may have changed.",
	CheckNow:   "Check now",
	Minutes:    Plural{"{n} minute", "{n} minutes"}, Hours: Plural{"{n} hour", "{n} hours"}, Days: Plural{"{n} day", "{n} days"},
	Months:      "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
	DayAndMonth: "{1}\u00a0{2}", FullDate: "{1}\u00a0{2}\u00a0{3}",
}

var spanishAvailability = Availability{
	Due: "Vence el {1}", WasDue: "Venció el {1}", NextDue: "Próxima devolución: {1}", OfAll: "Disponibles: {1} de {2}",
	Copies:     Plural{"{n} ejemplar", "{n} ejemplares"},
	Holds:      Plural{"{n} reserva en espera", "{n} reservas en espera"},
	CheckedNow: "Se acaba de comprobar con la biblioteca.",
	Checked:    "Se comprobó hace {1}, así que puede haber cambiado.",
	CheckNow:   "Comprobar ahora",
	Minutes:    Plural{"{n} minuto", "{n} minutos"}, Hours: Plural{"{n} hora", "{n} horas"}, Days: Plural{"{n} día", "{n} días"},
	Months:      "ene feb mar abr may jun jul ago sept oct nov dic",
	DayAndMonth: "{1}\u00a0{2}", FullDate: "{1}\u00a0{2}\u00a0{3}",
}

var frenchAvailability = Availability{
	Due: "Retour prévu le {1}", WasDue: "Attendu depuis le {1}", NextDue: "Prochain retour le {1}", OfAll: "Disponibles\u00a0: {1} sur {2}",
	Copies:     Plural{"{n} exemplaire", "{n} exemplaires"},
	Holds:      Plural{"{n} réservation en attente", "{n} réservations en attente"},
	CheckedNow: "Vérifié à l’instant auprès de la bibliothèque.",
	Checked:    "Vérifié il y a {1}\u00a0: la disponibilité a pu changer.",
	CheckNow:   "Vérifier maintenant",
	Minutes:    Plural{"{n} minute", "{n} minutes"}, Hours: Plural{"{n} heure", "{n} heures"}, Days: Plural{"{n} jour", "{n} jours"},
	Months:      "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
	DayAndMonth: "{1}\u00a0{2}", FullDate: "{1}\u00a0{2}\u00a0{3}",
}

// ShortDate writes a day in the time zone of now, with its year unless that is the current one.
func (m *Messages) ShortDate(t, now time.Time) string {
	t = t.In(now.Location())
	day, month := strconv.Itoa(t.Day()), strings.Fields(m.Availability.Months)[t.Month()-1]
	if t.Year() == now.Year() {
		return m.Availability.DayAndMonth.With(day, month)
	}
	return m.Availability.FullDate.With(day, month, strconv.Itoa(t.Year()))
}

// Age writes a length of time in whole minutes, hours or days.
func (m *Messages) Age(age time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case age < time.Hour:
		return m.Count(m.Availability.Minutes, int(age/time.Minute))
	case age < 2*day:
		return m.Count(m.Availability.Hours, int(age/time.Hour))
	}
	return m.Count(m.Availability.Days, int(age/day))
}
