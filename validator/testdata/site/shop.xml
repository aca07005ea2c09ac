<ESLA Version="1">
  <InformationSection>
    <ContractName>Chocolate Teapots</ContractName>
    <Duration>
      <StartDate>2026-01-01</StartDate>
      <EndDate>2027-12-31</EndDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="" IdCodeType="">
        <OrganizationName>Chocolate Teapots</OrganizationName>
        <Contact Type="MainContact">
          <Name>Front desk</Name>
          <Address><AddressLine/><City/><State/><Zip/><Country/></Address>
          <EMail>desk@teapots.example</EMail>
          <Telephone/>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="" IdCodeType="">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Front desk</Name>
          <Address><AddressLine/><City/><State/><Zip/><Country/></Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone/>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="shop">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>8080</Port>
      <Priority>10</Priority>
      <Event Value="Initial">
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>6 MB/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <GuaranteedThroughput>
            <GuaranteedValue>80/s</GuaranteedValue>
            <Availability>
              <RunningInterval>10 min</RunningInterval>
              <SampleInterval>10 s</SampleInterval>
              <Limit>99%</Limit>
            </Availability>
          </GuaranteedThroughput>
        </ResourceList>
      </Event>
    </HTTPService>
  </ServicesSection>
</ESLA>
