// CommsTime on unbuffered channels. It answers each number on its input with a sample.
package main

import (
	"fmt"
	"runtime"
	"time"
)

func commsTime(n int) (sum int32) {
	a, b, c, d := make(chan int32), make(chan int32), make(chan int32), make(chan int32)
	go func() {
		var value int32
		for i := 0; i < n; i++ {
			a <- value
			value = <-c
		}
	}()
	go func() {
		for i := 0; i < n; i++ {
			value := <-a
			d <- value
			b <- value
		}
	}()
	go func() {
		for i := 0; i < n; i++ {
			c <- <-b + 1
		}
	}()
	for i := 0; i < n; i++ {
		sum += <-d
	}
	return sum
}

func main() {
	// The ring has no parallelism, and a second thread would only add wake-ups.
	runtime.GOMAXPROCS(1)
	for {
		var n int
		if _, err := fmt.Scan(&n); err != nil {
			return
		}
		start := time.Now()
		sum := commsTime(n)
		fmt.Printf("{\"ms\":%f,\"checksum\":%d}\n", time.Since(start).Seconds()*1000, sum)
	}
}
