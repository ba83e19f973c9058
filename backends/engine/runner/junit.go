package runner

import (
	"encoding/xml"
	"time"
)

type junitTotals struct {
	Tests    int     `xml:"tests,attr"`
	Failures int     `xml:"failures,attr"`
	Time     float64 `xml:"time,attr"`
	elapsed  time.Duration
}

func (t *junitTotals) add(r Result) {
	t.Tests++
	t.Failures += min(len(r.Failures), 1)
	t.elapsed += r.Elapsed
	t.Time = seconds(t.elapsed)
}

// seconds rounds, so that no time is printed with an exponent.
func seconds(d time.Duration) float64 { return float64(d.Milliseconds()) / 1000 }

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitTotals
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr"`
	Time    float64       `xml:"time,attr"`
	Failure *junitFailure `xml:"failure"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitFailure struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// JUnit returns the results as JUnit XML, with a suite for each run of results from one file.
func JUnit(results []Result) ([]byte, error) {
	var report struct {
		XMLName xml.Name `xml:"testsuites"`
		junitTotals
		Suites []*junitSuite `xml:"testsuite"`
	}
	var suite *junitSuite
	for _, r := range results {
		if suite == nil || suite.Name != r.File {
			suite = &junitSuite{Name: r.File}
			report.Suites = append(report.Suites, suite)
		}
		c := junitCase{Name: r.Test, Class: r.File, File: r.File, Time: seconds(r.Elapsed), Output: r.Output}
		if len(r.Failures) > 0 {
			c.Failure = &junitFailure{r.Failures[0].Message, r.Failures.Error()}
		}
		suite.Cases = append(suite.Cases, c)
		suite.add(r)
		report.add(r)
	}
	text, err := xml.MarshalIndent(report, "", "  ")
	return append(append([]byte(xml.Header), text...), '\n'), err
}
