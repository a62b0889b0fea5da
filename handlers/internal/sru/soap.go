package sru

import (
	"cmp"
	"encoding/xml"
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/handlers/internal/sru/internal/diagnostic"
)

// SRU over SOAP is also called SRW. yaz-client speaks it unless it is told otherwise.
const (
	soap11          = "http://schemas.xmlsoap.org/soap/envelope/"
	soap12          = "http://www.w3.org/2003/05/soap-envelope"
	soap12MediaType = "application/soap+xml"
)

func isSOAP(c echo.Context) bool {
	return c.Request().Method == http.MethodPost && strings.Contains(c.Request().Header.Get(echo.HeaderContentType), "xml")
}

// readEnvelope gives a SOAP request as the parameters of the same request by GET, with the envelope's namespace.
func readEnvelope(c echo.Context) (values url.Values, namespace string, err error) {
	var envelope struct {
		XMLName xml.Name `xml:"Envelope"`
		Body    struct {
			Request struct {
				XMLName    xml.Name
				Parameters []struct {
					XMLName xml.Name
					Value   string `xml:",chardata"`
				} `xml:",any"`
			} `xml:",any"`
		}
	}
	if err := xml.NewDecoder(c.Request().Body).Decode(&envelope); err != nil {
		return nil, soap11, diagnostic.UnsupportedOperation.With("the body is not a SOAP envelope")
	}
	request := envelope.Body.Request
	values = url.Values{"operation": {strings.TrimSuffix(request.XMLName.Local, "Request")}}
	for _, parameter := range request.Parameters {
		name := parameter.XMLName.Local
		values.Add(cmp.Or(map[string]string{"pQuery": "x-pquery"}[name], name), strings.TrimSpace(parameter.Value))
	}
	if !values.Has("version") && request.XMLName.Space == version1Namespace {
		values.Set("version", version12)
	}
	if envelope.XMLName.Space == soap12 {
		return values, soap12, nil
	}
	return values, soap11, nil
}

type envelope struct {
	XMLName xml.Name
	Body    struct{ Response *response }
}

func inEnvelope(namespace string, answer *response) envelope {
	e := envelope{XMLName: xml.Name{Space: namespace, Local: "Envelope"}}
	e.Body.Response = answer
	return e
}
