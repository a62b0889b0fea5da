package counter

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// exception is a platform's explanation of why a report is empty or incomplete.
type exception struct {
	code int
	text string
}

// exceptionMeanings say what SUSHI's codes mean, for platforms that send only the code.
var exceptionMeanings = map[int]string{
	1000: "the service is not available", 1010: "the service is busy", 1011: "the report is still being prepared",
	1020: "too many requests were made", 1030: "the request lacked something",
	2000: "the requestor may not use the service", 2010: "the requestor may not see this institution's usage",
	2011: "global reports are not supported", 2020: "the API key is not valid", 2030: "the IP address is not authorised",
	3000: "the report is not supported", 3010: "the report's version is not supported", 3020: "the dates are not valid",
	3030: "there is no usage for those dates", 3031: "the usage is not ready yet", 3032: "the usage is no longer available",
	3040: "only part of the data was sent",
}

func (e exception) String() string {
	if e.code == 0 {
		return e.text
	}
	return fmt.Sprintf("exception %d, %s", e.code, cmp.Or(e.text, exceptionMeanings[e.code], "with no message"))
}

// benign reports whether the exception leaves an empty report a true one: it is
// a warning, or says that the months have no use to give.
func (e exception) benign() bool { return e.code < 1000 || e.code >= 3030 }

// isStandard reports whether the code is one of SUSHI's, and so shows what a file is.
func (e exception) isStandard() bool { return exceptionMeanings[e.code] != "" }

// failure is the first exception that explains an empty report as a failed request.
func (h header) failure() error {
	for _, e := range h.exceptions {
		if !e.benign() {
			return fmt.Errorf("the platform sent a SUSHI error instead of usage: %s", e)
		}
	}
	return nil
}

// exceptionIn reads "3031: Usage Not Ready for Requested Dates (…)".
func exceptionIn(text string) exception {
	number, message, _ := strings.Cut(text, ":")
	code, err := strconv.Atoi(strings.TrimSpace(number))
	if err != nil {
		return exception{text: firstText(text)}
	}
	return exception{code, firstText(message)}
}
