Creator "seed"
graph [ directed 0
 node [ id 0 label "A &amp; B" Latitude 1.5 Longitude -3 ]
 node [ id 1 graphics [ x 1 y 2 ] ] # a note
 edge [ source 0 target 1 LinkLabel "2xSTM-4 + 1-2.5 Gb/s OC-48c" ]
 edge [ source 1 target 0 LinkSpeed "10" LinkSpeedUnits "G" delay "1ms" ]
]
